/* Writes the addresses on the stack to the last report, when the solver crashes, calls exit
 * or gets SIGQUIT. satspec looks up their names, so this needs no debugger. */

/* Standard output is buffered, so that printing does not weigh on the solver's time. */
static void flush_output(void) {
  if (ftrylockfile(stdout)) return;
  fflush(stdout);
  funlockfile(stdout);
}

void __asan_on_error(void) { flush_output(); }

#ifdef __linux__
#include <link.h>
#include <setjmp.h>
#include <signal.h>
#include <ucontext.h>
#include <unwind.h>

enum { ON_LINUX = 1, FIRST_FRAMES = 96, LAST_FRAMES = 32, GUARD_BYTES = 1 << 16 };

static struct {
  uintptr_t frames[FIRST_FRAMES + LAST_FRAMES], bottom, top; /* of the innermost frame */
  size_t count;
  int started; /* it has left the handler's own frames behind */
  sigjmp_buf way_out;
} trace;

static __thread int tracing;
static pid_t traced; /* a forked child is not */

static size_t frame_slot(size_t n) { return n < FIRST_FRAMES ? n : FIRST_FRAMES + n % LAST_FRAMES; }

static _Unwind_Reason_Code note_frame(struct _Unwind_Context *context, void *unused) {
  int interrupted = 0;
  uintptr_t address = _Unwind_GetIPInfo(context, &interrupted);
  if (!(trace.started |= interrupted)) return _URC_NO_REASON;
  if (!address || trace.count >= 1 << 20) return _URC_END_OF_STACK;
  if (trace.count < 2) *(trace.count ? &trace.top : &trace.bottom) = _Unwind_GetCFA(context);
  trace.frames[frame_slot(trace.count++)] = address - !interrupted; /* within the call */
  return _URC_NO_REASON;
}

static int say_frame(struct dl_phdr_info *module, size_t size, void *frame) {
  uintptr_t address = *(uintptr_t *)frame - module->dlpi_addr;
  for (int i = 0; i < module->dlpi_phnum; i++) {
    const ElfW(Phdr) *part = module->dlpi_phdr + i;
    if (part->p_type != PT_LOAD || address - part->p_vaddr >= part->p_memsz) continue;
    char digits[18] = {[16] = '\t'};
    for (int d = 0; d < 16; d++) digits[d] = "0123456789abcdef"[(uint64_t)address >> (60 - 4 * d) & 15];
    report("address\t"), report(digits), report(module->dlpi_name), report("\n");
    return 1;
  }
  return 0;
}

/* A damaged stack may fault the unwinder. What it has found by then is still told. */
static void say_stack(int in_handler, uintptr_t fault) {
  static volatile char taken;
  if (tracing) siglongjmp(trace.way_out, 1);
  if (getpid() != traced) return;
  while (__atomic_test_and_set(&taken, __ATOMIC_SEQ_CST)) pause(); /* another thread ends the process */
  tracing = 1, trace.started = !in_handler;
  if (!sigsetjmp(trace.way_out, 1)) _Unwind_Backtrace(note_frame, NULL);
  if (!sigsetjmp(trace.way_out, 1)) {
    if (fault && fault + GUARD_BYTES >= trace.bottom && fault < trace.top) report("overflow\n");
    for (size_t n = 0; n < trace.count; n++) {
      if (n == FIRST_FRAMES && trace.count > FIRST_FRAMES + LAST_FRAMES) n = trace.count - LAST_FRAMES;
      dl_iterate_phdr(say_frame, trace.frames + frame_slot(n));
    }
    flush_output();
  }
  tracing = 0, traced = 0;
}

/* After a call through a null pointer, the unwinder starts at the caller. */
static void undo_null_call(mcontext_t *machine) {
#if defined __x86_64__
  greg_t *r = machine->gregs;
  if (!r[REG_RIP]) r[REG_RIP] = *(greg_t *)r[REG_RSP] - 1, r[REG_RSP] += sizeof(greg_t);
#elif defined __aarch64__
  if (!machine->pc) machine->pc = machine->regs[30] - 1;
#endif
}

static void on_signal(int number, siginfo_t *info, void *context) {
  uintptr_t fault = number == SIGSEGV && info->si_code > 0 ? (uintptr_t)info->si_addr : 0;
  if (number == SIGSEGV && !tracing) undo_null_call(&((ucontext_t *)context)->uc_mcontext);
  if (number == SIGQUIT && tracing) return;
  say_stack(1, fault);
  signal(number, SIG_DFL);
  raise(number == SIGQUIT ? SIGKILL : number); /* a hang leaves no core file */
}

static void on_exit_call(void) { say_stack(0, 0); }

/* A sanitizer keeps the signals that it reports itself. */
static void start_tracing(void) {
  static char room[1 << 18];
  static const int signals[] = {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGABRT, SIGTRAP, SIGSYS, SIGQUIT};
  stack_t stack;
  if (!sigaltstack(NULL, &stack) && stack.ss_flags & SS_DISABLE) sigaltstack(&(stack_t){.ss_sp = room, .ss_size = sizeof room}, NULL);
  for (size_t i = 0; i < sizeof signals / sizeof *signals; i++) {
    struct sigaction old, action = {.sa_sigaction = on_signal, .sa_flags = SA_SIGINFO | SA_ONSTACK | SA_NODEFER};
    if (!sigaction(signals[i], NULL, &old) && (old.sa_handler == SIG_DFL || signals[i] == SIGQUIT)) sigaction(signals[i], &action, NULL);
  }
  traced = getpid();
  atexit(on_exit_call);
}

static void stop_tracing(void) { traced = 0; }
#else
enum { ON_LINUX = 0 };
static void start_tracing(void) {}
static void stop_tracing(void) {}
#endif
