#!/bin/bash
# Plants bugs with mutmut, and lists those that the tests miss. It needs `pip install mutmut`.
#   bash tests/mutate.sh bitstream|cli [MUTANT...]
# Afterwards, `mutmut show MUTANT` in build/mutate-bitstream or build/mutate-cli prints one.
set -euo pipefail
cd "$(dirname "$0")/.."

case "${1:-}" in
bitstream)
    mutated=(bitstream/{damage,foreign,header,limits,ogg,reader,seekable,summary,tags,writer}.py)
    tests=(tests/bitstream/test_{container,tags}.py)
    ;;
cli)
    mutated=(files/description.py tools/{input,output,terminal}.py tools/batch/{conversions,folders,plan,totals}.py)
    mutated+=(tools/cli/description.py tools/cli/commands/{cut,decode,encode,info,options}.py)
    tests=(tests/tools/{test_output.py,test_terminal.py,batch} tests/tools/cli/test_{closing_line,commands,info,options}.py)
    ;;
*)
    echo "usage: bash tests/mutate.sh bitstream|cli [MUTANT...]" >&2
    exit 2
    ;;
esac

# mutmut names a module after its path, so it gets a copy of the package, laid out as it installs.
stage=build/mutate-$1
python -m translator library # The copy cannot rebuild its kernels.
mkdir -p "$stage/ringlet"
cp -pR codec/* bitstream tools vectors "$stage/ringlet"
cp -pR docs samples tests "$stage"
cd "$stage"

cat > setup.cfg << END
[mutmut]
source_paths = ringlet
only_mutate =
$(printf '    ringlet/%s\n' "${mutated[@]}")
also_copy =
    docs
    samples
pytest_add_cli_args_test_selection =
$(printf '    %s\n' "${tests[@]}")
pytest_add_cli_args =
    --import-mode=importlib
    --override-ini=pythonpath=tests
    -m not spawns
    --tb=no
    -pno:cacheprovider
    -pno:hypothesispytest
# The wording of messages is left free, and mypy catches a None in place of a value.
disable_mutation_types =
    assignment
    string.wrap
    string.lower
    string.upper
timeout_multiplier = 3
END

ulimit -v 6000000 2> /dev/null || true # A planted bug may allocate without end.
python -m mutmut run --max-children "${JOBS:-1}" "${@:2}"
python -m mutmut results
