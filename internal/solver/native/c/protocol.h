/* The words and lists of docs/protocol.md. */
enum { REQUEST_FD = 3, REPLY_FD = 4, SHARED_FD = 5, RING_WORDS = 1 << 14 };

/* The replies are buffered in a file that satspec can still read after a crash. */
typedef struct {
  volatile int32_t written, argument, settle, unused;
  int32_t ring[RING_WORDS];
} Shared;

static Shared *shared_file;
static FILE *requests;
static int replies;
static int reports = STDERR_FILENO;
static uint32_t words_put, words_sent;

/* Converts between this machine's byte order and the protocol's. */
static int32_t little(int32_t word) {
#if __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__
  return (int32_t)__builtin_bswap32((uint32_t)word);
#else
  return word;
#endif
}

static void reach(size_t argument) { shared_file->argument = little((int32_t)argument); }

/* Adds to the worker's last report. A signal handler may call this. */
static void report(const char *text) { (void)!write(reports, text, strlen(text)); }

/* Reads so many words to the end of a list. A request that is cut off ends the worker. */
static void get(List *list, size_t count) {
  reserve(list, list->count + count + 1);
  if (fread(list->words + list->count, sizeof *list->words, count, requests) != count) die("a request is cut off");
  for (; count; count--, list->count++) list->words[list->count] = little(list->words[list->count]);
}

static void send_replies(void) {
  const char *next = (const char *)(shared_file->ring + words_sent % RING_WORDS);
  for (size_t left = (words_put - words_sent) * sizeof(int32_t); left;) {
    ssize_t count = write(replies, next, left);
    if (count < 0 && errno != EINTR) die("cannot write a reply");
    if (count > 0) next += count, left -= (size_t)count;
  }
  words_sent = words_put;
}

static void put(int32_t word) {
  shared_file->ring[words_put++ % RING_WORDS] = little(word);
  if (words_put % RING_WORDS == 0) send_replies();
}

/* Tells satspec that what has been put so far is whole. */
static void end_reply(void) {
  __asm__ volatile("" ::: "memory");
  shared_file->written = little((int32_t)(words_put * (uint32_t)sizeof(int32_t)));
}

static void put_time(int64_t nanoseconds) {
  put((int32_t)(uint32_t)nanoseconds);
  put((int32_t)(nanoseconds >> 32));
}

/* Writes at most limit bytes of a text, which may be null. */
static void put_text(const char *text, size_t limit) {
  size_t count = text ? strnlen(text, limit) : 0;
  put((int32_t)count);
  for (size_t i = 0; i < count; i++) put((unsigned char)text[i]);
}

static void connect_to_satspec(void) {
  for (int fd = REQUEST_FD; fd <= SHARED_FD; fd++)
    if (fcntl(fd, F_SETFD, FD_CLOEXEC)) die("descriptors 3 to 5 are not open; satspec starts this program");
  shared_file = mmap(NULL, sizeof *shared_file, PROT_READ | PROT_WRITE, MAP_SHARED, SHARED_FD, 0);
  if (shared_file == MAP_FAILED || !(requests = fdopen(REQUEST_FD, "rb"))) die("out of memory");
  replies = REPLY_FD, reports = SHARED_FD;
}

static void connect_to_file(const char *path) {
  shared_file = calloc(1, sizeof *shared_file);
  if (!shared_file || !(requests = fopen(path, "rb")) || (replies = open("/dev/null", O_WRONLY)) < 0) die("cannot open the file of requests");
}
