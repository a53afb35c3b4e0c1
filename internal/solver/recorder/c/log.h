/* The log of one solver instance, in the words of package calllog. It is a mapped file,
 * so whatever has been stored outlives a crash or a kill. It keeps no descriptor, which
 * the program could close or run out of. */
#define CLAUSE_END INT32_MIN
#define IN_CALL (INT32_MIN + 1)
#define EVENT INT32_MAX
enum { ASSUME = 1, SOLVE, ILLEGAL, SAT = 10, VALUES, FAILED, STOP, LIBRARY, TRACE = 40, UNSAT = 20, UNKNOWN = 30 };
enum { FIRST_WINDOW = 1 << 16, LAST_WINDOW = 1 << 22 }; /* bytes; multiples of any page size */

static char folder[PATH_MAX]; /* for the logs; empty unless the program is being recorded */

/* The file of gaps has a byte for each cause of lost calls. It is mapped early, so that it
 * can be written once the program has no descriptor, no disk space or no right left. */
enum { NO_LOG, UNKNOWN_SOLVER, UNREACHED_LIBRARY, NO_TRACE, PROPAGATOR, GAPS };
static volatile char *gaps;

static void find_folder(void) {
  const char *value = getenv("SATSPEC_RECORD");
  if (value && !*folder) snprintf(folder, sizeof folder, "%s", value);
}

static void open_gaps(void) {
  char path[PATH_MAX];
  if (gaps || !*folder) return;
  snprintf(path, sizeof path, "%s/gaps", folder);
  int saved = errno, file = open(path, O_RDWR | O_CLOEXEC);
  void *mapped = file < 0 ? MAP_FAILED : mmap(NULL, GAPS, PROT_READ | PROT_WRITE, MAP_SHARED, file, 0);
  if (mapped != MAP_FAILED) gaps = mapped;
  if (file >= 0) close(file);
  errno = saved;
}

static void note_gap(int cause) {
  open_gaps();
  if (gaps) gaps[cause] = 1;
}

typedef struct {
  char *path; /* null if nothing is logged */
  volatile int32_t *window, *next;
  volatile int32_t *last_value; /* the end of the last range of VALUES in the window, or null */
  off_t offset; /* of the window */
  size_t size;
} Log;

static void log_close(Log *log) {
  if (log->window) munmap((void *)log->window, log->size);
  free(log->path);
  *log = (Log){0};
}

/* The new name tells satspec that the log lacks its end. */
static void log_fail(Log *log) {
  char lost[PATH_MAX];
  snprintf(lost, sizeof lost, "%s.lost", log->path);
  if (rename(log->path, lost)) note_gap(NO_LOG);
  log_close(log);
}

/* Takes the space first, since a full disk would else be a SIGBUS in the program. To pass
 * its limit on a file's size would be a SIGXFSZ. */
static int take_space(int file, off_t offset, size_t size) {
  struct rlimit limit;
  if (!getrlimit(RLIMIT_FSIZE, &limit) && limit.rlim_cur < (rlim_t)offset + size) return 0;
  int error;
  while ((error = posix_fallocate(file, offset, (off_t)size)) == EINTR) continue;
  return !error;
}

static void log_map(Log *log, off_t offset, size_t size) {
  int saved = errno, file = open(log->path, O_RDWR | O_CLOEXEC | (offset ? 0 : O_CREAT), 0666);
  void *window = file >= 0 && take_space(file, offset, size) ? mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_SHARED, file, offset) : MAP_FAILED;
  if (window == MAP_FAILED) {
    log_fail(log);
  } else {
    if (log->window) munmap((void *)log->window, log->size);
    log->next = log->window = window, log->last_value = NULL, log->offset = offset, log->size = size;
  }
  if (file >= 0) close(file);
  errno = saved;
}

static void log_open(Log *log) {
  static unsigned count;
  struct timespec t;
  clock_gettime(CLOCK_MONOTONIC, &t);
  *log = (Log){0};
  if (asprintf(&log->path, "%s/%lld%09ld-%ld-%u-%.100s", folder, (long long)t.tv_sec, t.tv_nsec, (long)getpid(),
               __atomic_fetch_add(&count, 1, __ATOMIC_RELAXED), program_invocation_short_name) < 0)
    log->path = NULL, note_gap(NO_LOG);
  else log_map(log, 0, FIRST_WINDOW);
}

static inline void log_put(Log *log, int32_t word) {
  if (!log->path) return;
  *log->next++ = word;
  if (log->next == log->window + log->size / sizeof word)
    log_map(log, log->offset + (off_t)log->size, log->size < LAST_WINDOW ? 2 * log->size : LAST_WINDOW);
}

static void log_event(Log *log, int32_t event) {
  log_put(log, EVENT);
  log_put(log, event);
}

static inline int is_mark(int32_t word) { return word == CLAUSE_END || word == IN_CALL || word == EVENT; }

static inline void log_literal(Log *log, int32_t lit) {
  if (lit && !is_mark(lit)) log_put(log, lit);
  else log_event(log, ILLEGAL);
}

static void log_text(Log *log, int32_t event, const char *text) {
  log_event(log, event);
  while (*text) log_put(log, (unsigned char)*text++);
  log_put(log, CLAUSE_END);
}

/* A program usually reads a model in order, and that takes one range. */
static inline void log_value(Log *log, int32_t lit) {
  if (log->last_value && log->last_value + 1 == log->next && lit && !is_mark(lit) && *log->last_value == lit - 1) {
    *log->last_value = lit;
    return;
  }
  log_event(log, VALUES);
  log_literal(log, lit);
  log->last_value = lit && !is_mark(lit) ? log->next : NULL;
  log_literal(log, lit);
}

/* Marks the end of the log while the solver has a literal, and unmarks it with 0. */
static inline void log_mark(Log *log, int32_t word) {
  if (log->path) *log->next = word;
}

/* Opens a log that starts as another does. */
static void log_copy(Log *log, const Log *other) {
  Log parent = *other;
  int32_t words[1024];
  off_t length = parent.offset + (parent.next - parent.window) * (off_t)sizeof *words;
  int saved = errno, file = open(parent.path, O_RDONLY | O_CLOEXEC);
  log_open(log);
  for (off_t at = 0; at < length && log->path; at += sizeof words) {
    size_t size = length - at < (off_t)sizeof words ? (size_t)(length - at) : sizeof words;
    if (pread(file, words, size, at) != (ssize_t)size) log_fail(log);
    for (size_t i = 0; i < size / sizeof *words; i++) log_put(log, words[i]);
  }
  if (file >= 0) close(file);
  errno = saved;
}

/* Gives the child of a fork a log of its own. */
static void log_fork(Log *log) {
  Log parent = *log;
  if (parent.path) log_copy(log, &parent), log_close(&parent);
}
