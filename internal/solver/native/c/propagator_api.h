/* What the propagator, which is in C, and its C++ class know of each other. */
typedef struct Propagator Propagator;

typedef struct {
  void (*assignment)(Propagator *, int lit, int is_fixed);
  void (*new_level)(Propagator *);
  void (*backtrack)(Propagator *, size_t level);
  void (*fixed)(Propagator *, int lit);
  int (*check_found_model)(Propagator *, const int *model, size_t count);
  int (*decide)(Propagator *);
  int (*propagate)(Propagator *);
  int (*reason_lit)(Propagator *, int lit);
  int (*has_clause)(Propagator *, int *forgettable);
  int (*clause_lit)(Propagator *);
} PropagatorCallbacks;

/* What the class has found out about the solver. */
enum { IS_CADICAL = 1, FORCES_BACKTRACKS = 2, OBSERVING_REJECTS = 4 };

typedef struct {
  int traits;
  void *(*make)(const PropagatorCallbacks *, Propagator *); /* returns an object of the class */
  void (*destroy)(void *object);
  void (*connect)(void *solver, void *object, int lazy, int forgettable_reasons);
  void (*disconnect)(void *solver);
  void (*observe)(void *solver, int variable);
  void (*unobserve)(void *solver, int variable);
  void (*force_backtrack)(void *solver, size_t level);
} PropagatorClass;
