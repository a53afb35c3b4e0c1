/* Lingeling 1.0.0: both literals of a variable that it has not seen are false. */
#include <stdio.h>

#include "lglib.h"

int main(void) {
  LGL *solver = lglinit();
  lglsat(solver);
  int positive = lglderef(solver, 1), negative = lglderef(solver, -1);
  printf("got %d and %d, want opposite signs\n", positive, negative);
  lglrelease(solver);
  return positive != -negative;
}
