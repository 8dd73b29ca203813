// In C, a cleanup handler is reached by longjmp. In C++ it takes the unwinder, and a wheel's static copy of
// that cannot carry on what the system's has begun.

#include "daemon_threads.h"

#include <pthread.h>
#include <unistd.h>

static void sleep_for_good(void* unused) {
  (void)unused;
  for (;;) pause();
}

void psidx_sleep_if_ended(void (*enter_python)(void*), void* argument) {
  pthread_cleanup_push(sleep_for_good, NULL);
  enter_python(argument);
  pthread_cleanup_pop(0);
}
