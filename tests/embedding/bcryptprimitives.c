// Windows 10 has this DLL, and Wine 8 does not. Rust's own library names it, and only optimisation
// finds that planarmap never calls it.
#include <stdlib.h>

__declspec(dllexport) int ProcessPrng(void *bytes, size_t count) {
    (void)bytes, (void)count;
    abort();
}
