// Runs the threads of a block as fibers: each in turn goes as far as its next barrier. That is as far
// apart as threads can drift, so between the two orders a missing barrier changes the result.
#include "access.h"

#ifndef __x86_64__
#error "JCuda's natives, and so the stand-in, are for x86-64 only"
#endif

// Saves the callee-saved registers and the stack pointer, and resumes another stack. This is hundreds
// of times faster than ucontext, which makes a system call.
extern "C" void switch_stack(void** save, void* resume);
asm(R"(
  .pushsection .text
  .hidden switch_stack
  .globl switch_stack
switch_stack:
  push %rbp; push %rbx; push %r12; push %r13; push %r14; push %r15
  mov %rsp, (%rdi)
  mov %rsi, %rsp
  pop %r15; pop %r14; pop %r13; pop %r12; pop %rbx; pop %rbp
  ret
  .popsection
)");

namespace {

// The odd cache line keeps the stacks' tops from sharing a cache set.
constexpr size_t STACK_BYTES = 32 * 1024 + 64;
constexpr int ENDED = -1;

struct Fiber {
  void* stack;
  Dim3 index;
};

alignas(64) char stacks[MAX_THREADS][STACK_BYTES];
Fiber fibers[MAX_THREADS];
void* host_stack;
const HostKernel* running;
void** running_parameters;
unsigned threads, turn;
int first_line;  // where the first thread of this round stopped

void fiber_main() {
  running->run_thread(running_parameters);
  barrier(ENDED);
}

}  // namespace

// Hands over to the next thread, which after the last is the first again.
void barrier(int line) {
  if (turn == 0) first_line = line;
  if (line != first_line) abandon_launch(ERROR_LAUNCH_FAILED, "a barrier that not all threads reach", std::max(line, first_line));
  Fiber& self = fibers[turn];
  turn = turn + 1 < threads ? turn + 1 : 0;
  ticks.now++;
  if (turn == 0 && line == ENDED) return switch_stack(&self.stack, host_stack);
  if (turn == 0) ticks.phase = ticks.now;
  tid = fibers[turn].index;
  if (threads > 1) switch_stack(&self.stack, fibers[turn].stack);
}

void run_fibers(const HostKernel& kernel, void** parameters, bool reversed) {
  threads = ntid.x * ntid.y * ntid.z;
  for (unsigned i = 0; i < threads; i++) {
    // Six registers to pop, then the entry point, which must find its stack aligned as after a call.
    void** top = (void**)(stacks[i] + STACK_BYTES);
    top[-2] = (void*)fiber_main;
    fibers[i] = {top - 8, thread_at(i, threads, reversed)};
  }
  running = &kernel;
  running_parameters = parameters;
  turn = 0;
  tid = fibers[0].index;
  switch_stack(&host_stack, fibers[0].stack);
}
