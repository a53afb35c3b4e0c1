// An IPASIR solver that ends or hangs in the way that WAY names. Each faulty function is one line.
#include <cassert>
#include <cstdio>
#include <cstdlib>
#include <pthread.h>
#include <stdexcept>
#include <string>

namespace toy {
struct Solver {
  int *volatile nowhere = nullptr;
  void (*volatile nothing)() = nullptr;
  volatile int depth = 0, zero = 0;

  void store() { *nowhere = 1; }
  void call() { nothing(); depth = 1; }
  void insist() { assert(zero); }
  void raise() { throw std::runtime_error("thrown"); }
  void leave() { exit(3); }
  void recurse() { depth = depth + 1; if (!zero) recurse(); depth = 0; }
  void spin() { while (!zero) continue; }
};
} // namespace toy

extern "C" {
void *ipasir_init() { return new toy::Solver; }
void ipasir_release(void *) {}
void ipasir_add(void *, int) {}
void ipasir_assume(void *, int) {}
int ipasir_val(void *, int) { return 0; }
int ipasir_failed(void *, int) { return 0; }

int ipasir_solve(toy::Solver *s) {
  std::string way = getenv("WAY");
  fputs("on standard error\n", stderr);
  fputs("half a line", stdout);
  if (way == "null") s->store();
  if (way == "call") s->call();
  if (way == "assert") s->insist();
  if (way == "throw") s->raise();
  if (way == "exit") s->leave();
  if (way == "recurse") s->recurse();
  if (way == "spin") s->spin();
  pthread_t thread;
  pthread_create(&thread, nullptr, [](void *s) { return static_cast<toy::Solver *>(s)->spin(), s; }, s);
  return pthread_join(thread, nullptr);
}
}
