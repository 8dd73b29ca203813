// Preloaded by bench/building, so that a program starts the threads that it would on a machine of 16 cores.
#define _GNU_SOURCE
#include <dlfcn.h>
#include <sched.h>
#include <unistd.h>

enum { cores = 16 };

int sched_getaffinity(pid_t process, size_t size, cpu_set_t* allowed) {
  (void)process;
  CPU_ZERO_S(size, allowed);
  for (int core = 0; core < cores; ++core) CPU_SET_S(core, size, allowed);
  return 0;
}

long sysconf(int name) {
  if (name == _SC_NPROCESSORS_ONLN || name == _SC_NPROCESSORS_CONF) return cores;
  return ((long (*)(int))dlsym(RTLD_NEXT, "sysconf"))(name);
}
