/// What becomes of a daemon thread that is inside a call when Python exits.
#pragma once

#ifdef __cplusplus
extern "C" {
#endif

/// Calls `enter_python(argument)`, which must throw nothing and own nothing.
///
/// Before 3.14, Python ends with `pthread_exit` any thread that wants the GIL once it is shutting down. To
/// unwind that through C++ aborts the process, so the thread sleeps here instead until the process is gone.
void psidx_sleep_if_ended(void (*enter_python)(void*), void* argument);

#ifdef __cplusplus
}
#endif
