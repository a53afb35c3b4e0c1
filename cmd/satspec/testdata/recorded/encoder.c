/* The part of a program that adds a clause and makes a solver, the latter by a tail call. */
#ifndef NAME /* which solver.c defines, where both are one file */
void *ipasir_init(void), ipasir_add(void *, int);
#endif

void encode(void *solver) { ipasir_add(solver, -1), ipasir_add(solver, 0); }
void *make(void) { return ipasir_init(); }
