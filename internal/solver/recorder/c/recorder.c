/* Logs a program's IPASIR calls, and passes them on. With LINKED it is an object for the
 * linker's --wrap, and else a library for LD_PRELOAD. */
#define _GNU_SOURCE
#define _FILE_OFFSET_BITS 64

#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <link.h>
#include <pthread.h>
#include <sched.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <time.h>
#include <unistd.h>

/* The faster model has little room for a plug-in, which the linked recorder may be part of. */
#ifdef LINKED
#define THREAD_LOCAL __thread
#else
#define THREAD_LOCAL __thread __attribute__((tls_model("initial-exec")))
#endif

/* Who has made a call: the address of a thread-local variable, and the recorder's frame. */
typedef struct {
  void *thread, *frame;
} Call;

#include "library.h"
#include "log.h"

#include "instances.h"

#include "calls.h"

#ifdef LINKED
#include "linked.h"

#include "cadical.h"
#else
#include "preload.h"
#endif
