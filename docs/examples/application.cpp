// A small application for the walk-through. It seats eight queens, one more in each solve.
#include <cstdio>
#include <initializer_list>

extern "C" {
void *ipasir_init();
void ipasir_release(void *);
void ipasir_add(void *, int);
void ipasir_assume(void *, int);
int ipasir_solve(void *);
}

const int size = 8;

int queen(int row, int column) { return 1 + row * size + column; }

int main() {
  void *solver = ipasir_init();
  for (int row = 0; row < size; row++) {
    for (int column = 0; column < size; column++) ipasir_add(solver, queen(row, column));
    ipasir_add(solver, 0);
    for (int column = 0; column < size; column++)
      for (int above = 0; above < row; above++)
        for (int other : {column, column - (row - above), column + (row - above)})
          if (0 <= other && other < size)
            for (int lit : {-queen(row, column), -queen(above, other), 0}) ipasir_add(solver, lit);
    if (row >= size / 2) ipasir_assume(solver, queen(size - 1, 3)); // the last one has her seat
    std::printf("queens: %d, %s\n", row + 1, ipasir_solve(solver) == 10 ? "seated" : "no room");
  }
  ipasir_release(solver);
}
