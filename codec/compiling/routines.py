"""numba's compiler, changed in two ways for routines.

- numba optimises every function and makes machine code of it, then does both again inside each caller, all the way up.
  A routine stays as LLVM IR until the kernel at the top has linked it.
- numba tests every index for a negative value, which stops most loops from using vector instructions. In a routine an
  index counts from the start, as in C, and the test is left out. `NUMBA_BOUNDSCHECK=1` catches a negative one.
"""

from llvmlite.binding import ModuleRef
from llvmlite.ir import Module
from numba.core import ir, types
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import CompilerBase, DefaultPassBuilder, StateDict
from numba.core.compiler_machinery import PassManager, register_pass
from numba.core.typed_passes import NativeLowering


class RoutineCompiler(CompilerBase):
    def define_pipelines(self) -> list[PassManager]:
        pipeline = DefaultPassBuilder.define_nopython_pipeline(self.state)
        pipeline.passes = [(_Lowering if step is NativeLowering else step, name) for step, name in pipeline.passes]
        pipeline.finalize()
        return [pipeline]


@register_pass(mutates_CFG=True, analysis_only=False)
class _Lowering(NativeLowering):
    _name = "routine_lowering"

    def run_pass(self, state: StateDict) -> bool:
        _make_indices_unsigned(state)
        state.library = _UnoptimisedLibrary(state.targetctx.codegen(), state.func_id.func_qualname)
        state.flags.no_compile = True
        super().run_pass(state)
        # numba files a function under its entry point, which must be a built-in of its own. This one is never called.
        state.cr = state.cr._replace(cfunc=[].clear)
        state.targetctx.insert_user_function(state.cr.cfunc, state.cr.fndesc, [state.library])
        return True


class _UnoptimisedLibrary(JITCodeLibrary):
    def add_ir_module(self, module: Module) -> None:
        for function in module.functions:
            is_routine = not function.is_declaration and function.name.startswith("_ZN7ringlet")
            if is_routine and "alwaysinline" not in function.attributes:
                function.attributes.add("noinline")  # it is then optimised once, and has a name in a profile
        super().add_ir_module(module)

    def _optimize_functions(self, module: ModuleRef) -> None:
        module.data_layout = self._codegen._data_layout

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True


def _make_indices_unsigned(state: StateDict) -> None:
    for node, signature in list(state.calltypes.items()):
        is_indexing = isinstance(node, ir.SetItem) or (isinstance(node, ir.Expr) and node.op == "getitem")
        if is_indexing and signature and isinstance(signature.args[0], types.Array):
            array, index, *value = signature.args
            del state.calltypes[node]
            state.calltypes[node] = signature.replace(args=(array, _unsigned(index), *value))


def _unsigned(index: types.Type) -> types.Type:
    if isinstance(index, types.BaseTuple):
        return types.BaseTuple.from_types([_unsigned(each) for each in index])
    return types.uintp if isinstance(index, types.Integer) else index
