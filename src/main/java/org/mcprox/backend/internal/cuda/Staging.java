package org.mcprox.backend.internal.cuda;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import jcuda.Pointer;
import jcuda.driver.CUdeviceptr;
import jcuda.driver.CUevent;
import jcuda.driver.CUevent_flags;
import jcuda.driver.JCudaDriver;

/**
 * A ring of page-locked buffers, through which all copies pass. While the bus moves one piece, the
 * host fills or empties the next, and the last pieces of a write are not waited for.
 */
final class Staging {
  private static final int SLOTS = 4;
  private static final int PIECE_BYTES = 1 << 20;

  private final Gpu gpu;
  private final Pointer memory = new Pointer();

  /** For each slot, the end of its last copy. */
  private final CUevent[] ends = new CUevent[SLOTS];

  private int nextSlot;

  Staging(Gpu gpu) {
    this.gpu = gpu;
    gpu.call(
        "lock host memory", () -> JCudaDriver.cuMemAllocHost(memory, (long) SLOTS * PIECE_BYTES));
    gpu.onClose(() -> JCudaDriver.cuMemFreeHost(memory));
    for (int slot = 0; slot < SLOTS; slot++) {
      CUevent end = new CUevent();
      gpu.call(
          "make an event",
          () -> JCudaDriver.cuEventCreate(end, CUevent_flags.CU_EVENT_DISABLE_TIMING));
      gpu.onClose(() -> JCudaDriver.cuEventDestroy(end));
      ends[slot] = end;
    }
  }

  void write(CUdeviceptr to, HostArray values) {
    for (long at = 0; at < values.bytes(); at += PIECE_BYTES) {
      int slot = nextSlot;
      nextSlot = (slot + 1) % SLOTS;
      long bytes = Math.min(PIECE_BYTES, values.bytes() - at);
      JCudaDriver.cuEventSynchronize(ends[slot]);
      values.into().accept(buffer(slot, bytes), at);
      JCudaDriver.cuMemcpyHtoDAsync(to.withByteOffset(at), place(slot), bytes, null);
      JCudaDriver.cuEventRecord(ends[slot], null);
    }
  }

  /** It first waits for the kernels, so that their failure is named as theirs. */
  void read(CUdeviceptr from, HostArray values) {
    gpu.finish();
    long pieces = Kernel.ceilDiv(values.bytes(), PIECE_BYTES);
    for (long piece = 0, queued = 0; piece < pieces; piece++) {
      for (; queued < Math.min(pieces, piece + SLOTS); queued++) {
        long at = queued * PIECE_BYTES;
        int slot = (int) (queued % SLOTS);
        JCudaDriver.cuMemcpyDtoHAsync(
            place(slot), from.withByteOffset(at), Math.min(PIECE_BYTES, values.bytes() - at), null);
        JCudaDriver.cuEventRecord(ends[slot], null);
      }
      long at = piece * PIECE_BYTES;
      int slot = (int) (piece % SLOTS);
      JCudaDriver.cuEventSynchronize(ends[slot]);
      values.from().accept(buffer(slot, Math.min(PIECE_BYTES, values.bytes() - at)), at);
    }
  }

  private Pointer place(int slot) {
    return memory.withByteOffset((long) slot * PIECE_BYTES);
  }

  private ByteBuffer buffer(int slot, long bytes) {
    return memory.getByteBuffer((long) slot * PIECE_BYTES, bytes).order(ByteOrder.nativeOrder());
  }
}
