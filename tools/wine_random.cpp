// Packages written in Rust take their random bytes from bcryptprimitives.dll, which Wine 8 lacks.
// tools/windows builds this in its place, for the tests only.
#include <windows.h>
// It needs the types of windows.h.
#include <ntsecapi.h>

extern "C" BOOL WINAPI ProcessPrng(BYTE* bytes, SIZE_T count) {
  return RtlGenRandom(bytes, static_cast<ULONG>(count));
}
