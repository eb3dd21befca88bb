"""How kernels are compiled and cached, and the records that they share with Python."""
