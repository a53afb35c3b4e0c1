/* MergeSat: the value of a variable that it has not seen is read past the end of the model. */
#include <stdio.h>

void *ipasir_init(void);
void ipasir_add(void *, int);
int ipasir_solve(void *), ipasir_val(void *, int);

int main(void) {
  void *solver = ipasir_init();
  ipasir_add(solver, 1), ipasir_add(solver, 0);
  ipasir_solve(solver);
  for (int v = 2; v < 100; v++) {
    int positive = ipasir_val(solver, v), negative = ipasir_val(solver, -v);
    if (positive == -negative && positive) return printf("got %d and %d, want the same literal, or 0\n", positive, negative), 1;
  }
  return 0;
}
