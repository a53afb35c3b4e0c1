/* MergeSat: each repeated assumption opens a level, and a table by level overflows. Run it under Valgrind. */
void *ipasir_init(void);
void ipasir_add(void *, int), ipasir_assume(void *, int), ipasir_release(void *);
int ipasir_solve(void *);

int main(void) {
  void *solver = ipasir_init();
  for (int signs = 0; signs < 16; signs++) { /* all clauses over the variables 1 to 4 */
    for (int v = 1; v <= 4; v++) ipasir_add(solver, signs >> (v - 1) & 1 ? v : -v);
    ipasir_add(solver, 0);
  }
  for (int i = 0; i < 20; i++) ipasir_assume(solver, 5);
  int answer = ipasir_solve(solver);
  ipasir_release(solver);
  return answer != 20;
}
