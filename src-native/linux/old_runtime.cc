// Newer GCC headers refer to two symbols that glibc 2.28 and GLIBCXX 3.4.25 lack. Private definitions let a binary
// built on a current system load on those.
#include "../device.h"

#if defined(DRIVEVITALS_LINUX) && defined(__GLIBC__)

#include <new>

// Zero is always safe: it only makes reference counts atomic.
__attribute__((visibility("hidden"))) char multi_threaded_always asm("__libc_single_threaded") = 0;

[[noreturn]] __attribute__((visibility("hidden"))) void ThrowBadArrayLength() asm(
    "_ZSt28__throw_bad_array_new_lengthv");
void ThrowBadArrayLength() { throw std::bad_array_new_length(); }

#endif
