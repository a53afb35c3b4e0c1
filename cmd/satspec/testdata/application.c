/* An application that uses IPASIR in the way that its argument names. With LOADED, it
 * takes the functions from the library that its second argument names. */
#include <dlfcn.h>
#include <pthread.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#ifdef LOADED
static void *(*ipasir_init)(void);
static void (*ipasir_release)(void *), (*ipasir_add)(void *, int), (*ipasir_assume)(void *, int);
static int (*ipasir_solve)(void *);
#else
void *ipasir_init(void);
void ipasir_release(void *), ipasir_add(void *, int), ipasir_assume(void *, int);
int ipasir_solve(void *);
#endif

static void unit(void *solver, int lit) { ipasir_add(solver, lit), ipasir_add(solver, 0); }

/* Long enough for the log to grow several times. */
static void *busy(void *unused) {
  void *solver = ipasir_init();
  for (int i = 0; i < 40000; i++) unit(solver, 1 + i % 7);
  ipasir_solve(solver);
  ipasir_release(solver);
  return unused;
}

int run(const char *way) {
  if (!strcmp(way, "idle")) return 0;
  void *first = ipasir_init(), *second = ipasir_init();
  unit(first, 1), unit(second, 2);
  ipasir_assume(first, -1);
  if (!strcmp(way, "unasked")) return 0;
  printf("%d %c\n", ipasir_solve(first), getchar());
  fflush(stdout);
  if (!strcmp(way, "threads")) {
    pthread_t threads[4];
    for (int i = 0; i < 4; i++) pthread_create(threads + i, NULL, busy, NULL);
    for (int i = 0; i < 4; i++) pthread_join(threads[i], NULL);
  }
  if (!strcmp(way, "fork") && !fork()) unit(first, 3), ipasir_solve(first), _exit(0);
  wait(NULL);
  if (!strcmp(way, "crash")) ipasir_assume(first, 9); /* the example solver's bug */
  if (!strcmp(way, "kill")) kill(getppid(), SIGTERM), pause();
  if (!strcmp(way, "kill-all")) kill(getppid(), SIGKILL), raise(SIGKILL);
  if (!strcmp(way, "crash-in-add")) unit(first, 5), memset(first, 0xff, 64), unit(first, 6);
  unit(first, 4);
  ipasir_solve(first), ipasir_solve(second);
  ipasir_release(first);
  return 7;
}

int main(int argc, char **argv) {
#ifdef LOADED
  void *library = dlopen(argv[argc - 1], RTLD_NOW);
  int (*plugin)(const char *) = dlsym(library, "run");
  if (plugin) return plugin(argv[1]);
  ipasir_init = dlsym(library, "ipasir_init"), ipasir_release = dlsym(library, "ipasir_release");
  ipasir_add = dlsym(library, "ipasir_add"), ipasir_assume = dlsym(library, "ipasir_assume");
  ipasir_solve = dlsym(library, "ipasir_solve");
#endif
  return run(argv[1]);
}
