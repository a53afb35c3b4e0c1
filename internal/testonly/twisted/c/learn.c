/* Nothing else in the library refers to this file. */
void twisted_set_learn(void *, void *, int, void (*)(void *, int *));

void ipasir_set_learn(void *solver, void *data, int max_length, void (*learn)(void *, int *)) {
  twisted_set_learn(solver, data, max_length, learn);
}
