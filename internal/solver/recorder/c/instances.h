/* The solver instances of a process, which any thread may make and use. */
typedef struct Instance {
  void *solver;
  const Library *library; /* that made it; null once it is released */
  Log log;
  unsigned forks; /* of the process, when the log was made */

  Call call;   /* that is running, or zero */
  char asking; /* a lock, since several threads may read one model */

  /* The program's callbacks. */
  int (*terminate)(void *);
  void (*learn)(void *, int32_t *);
  void *terminate_data, *learn_data;
  uint32_t polls, stop; /* of this solve: how many there were, and the first that stopped it */

  FILE *trace, *own_trace; /* of a CaDiCaL: the recorder's, and the program's */

  struct Instance *next;
} Instance;

enum { BUCKETS = 1021 };
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static Instance *buckets[BUCKETS];
static Instance *spare; /* None is freed, so that a thread may look at its last one without the lock. */
static unsigned forks;

static void take_lock(void) { pthread_mutex_lock(&lock); }
static void give_lock(void) { pthread_mutex_unlock(&lock); }
static void in_child(void) { forks++, give_lock(); }
__attribute__((constructor)) static void follow_forks(void) { pthread_atfork(take_lock, give_lock, in_child); }

/* Libraries of global variables may give their solvers the same pointer, so the library
 * counts too. Null stands for any. */
static Instance **place_of(void *solver, const Library *library) {
  Instance **place = &buckets[(uintptr_t)solver % BUCKETS];
  while (*place && ((*place)->solver != solver || (library && (*place)->library != library))) place = &(*place)->next;
  return place;
}

static void leave(void *solver, const Library *library) {
  take_lock();
  Instance **place = place_of(solver, library), *in = *place;
  if (in) {
    log_close(&in->log);
    __atomic_store_n(&in->library, NULL, __ATOMIC_RELEASE);
    *place = in->next, in->next = spare, spare = in;
  }
  give_lock();
}

static Instance *enter(void *solver, const Library *library) {
  leave(solver, library);
  Log log;
  log_open(&log);
  log_text(&log, LIBRARY, library->path);
  take_lock();
  Instance *in = spare ? spare : calloc(1, sizeof *in), **bucket = &buckets[(uintptr_t)solver % BUCKETS];
  if (in) {
    spare = in->next;
    in->log = log, in->forks = forks, in->call = (Call){0}, in->next = *bucket;
    __atomic_store_n(&in->solver, solver, __ATOMIC_RELEASE);
    __atomic_store_n(&in->library, library, __ATOMIC_RELEASE);
    *bucket = in;
  } else {
    note_gap(NO_LOG);
  }
  give_lock();
  return in;
}

/* Returns null for a solver that ipasir_init has not made. One that another library has
 * made will do, since a program may hold two copies of a solver's code. */
static inline Instance *find(void *solver, const Library *library) {
  static THREAD_LOCAL Instance *last;
  Instance *in = last;
  if (!in || __atomic_load_n(&in->library, __ATOMIC_ACQUIRE) != library || __atomic_load_n(&in->solver, __ATOMIC_ACQUIRE) != solver) {
    take_lock();
    in = last = *place_of(solver, library) ?: *place_of(solver, NULL);
    give_lock();
  }
  if (in && in->forks != forks) log_fork(&in->log), in->forks = forks, in->asking = 0;
  return in;
}
