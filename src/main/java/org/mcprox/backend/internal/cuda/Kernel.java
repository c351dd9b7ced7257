package org.mcprox.backend.internal.cuda;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import jcuda.Pointer;
import jcuda.driver.CUdeviceptr;
import jcuda.driver.CUfunction;
import jcuda.driver.CUmodule;
import jcuda.driver.JCudaDriver;
import org.mcprox.backend.DeviceException;

/** A kernel loaded from its PTX. The driver checks no argument, so each launch is checked here. */
final class Kernel {
  /** The block of a kernel whose threads are independent. */
  static final int THREADS = 128;

  /** The terms that a multiprocessor adds in a few hundredths of a second. */
  static final double MULTIPROCESSOR_TERMS = 2e8;

  private static final Pattern PARAMETER = Pattern.compile("\\.param \\.(\\w+)");

  /** A launch's blocks, the threads of each, and its shared memory. */
  record Grid(long blocksX, int blocksY, int threadsX, int threadsY, int sharedBytes) {
    static Grid of(long blocks, int threads, int sharedBytes) {
      return new Grid(blocks, 1, threads, 1, sharedBytes);
    }
  }

  private final Gpu gpu;
  private final String name;
  private final String action;
  private final List<String> types;
  private final CUfunction function = new CUfunction();

  Kernel(Gpu gpu, String name) {
    this.gpu = gpu;
    this.name = name;
    action = "launch " + name;
    String ptx = ptx(name);
    int entry = ptx.indexOf(".entry " + name + "(");
    types =
        PARAMETER
            .matcher(ptx.substring(entry, ptx.indexOf(')', entry)))
            .results()
            .map(match -> match.group(1))
            .toList();
    CUmodule module = new CUmodule();
    gpu.call(
        "load the kernel " + name,
        () -> {
          JCudaDriver.cuModuleLoadData(module, ptx);
          gpu.onClose(() -> JCudaDriver.cuModuleUnload(module));
          JCudaDriver.cuModuleGetFunction(function, module, name);
        });
  }

  static String ptx(String name) {
    try (InputStream in = Kernel.class.getResourceAsStream("/ptx/" + name + ".ptx")) {
      if (in == null) {
        throw new DeviceException("this build of mcprox lacks the resource ptx/" + name + ".ptx");
      }
      return new String(in.readAllBytes(), StandardCharsets.US_ASCII);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  static long ceilDiv(long count, long size) {
    return (count + size - 1) / size;
  }

  /** Launches at least so many independent threads. */
  void run(long threads, Object... arguments) {
    launch(Grid.of(ceilDiv(threads, THREADS), THREADS, 0), arguments);
  }

  /**
   * Cuts a long job into launches that end well within a second, as a GPU with a display demands.
   * The kernel's first parameter is the number of blocks in earlier launches.
   */
  void launchInParts(Grid grid, double termsPerBlock, Object... arguments) {
    int multiprocessors = gpu.info().multiprocessors();
    long most =
        multiprocessors * (long) Math.max(8, MULTIPROCESSOR_TERMS / Math.max(1, termsPerBlock));
    for (long first = 0; first < grid.blocksX(); first += most) {
      launch(
          Grid.of(Math.min(most, grid.blocksX() - first), grid.threadsX(), grid.sharedBytes()),
          first,
          arguments);
    }
  }

  /**
   * Queues a launch, unless it has no blocks.
   *
   * @param arguments numbers, booleans and device memory; an array of these stands for its elements
   */
  void launch(Grid grid, Object... arguments) {
    List<Pointer> values = new ArrayList<>(types.size());
    addAll(arguments, values);
    if (values.size() != types.size()) {
      throw new IllegalArgumentException(name + " takes " + types.size() + " arguments");
    }
    if (grid.blocksX() > Integer.MAX_VALUE) {
      throw new DeviceException(
          name + " would need " + grid.blocksX() + " blocks, past CUDA's limit");
    }
    if (grid.blocksX() > 0) {
      Pointer parameters = Pointer.to(values.toArray(new Pointer[0]));
      gpu.launch(
          action,
          () ->
              JCudaDriver.cuLaunchKernel(
                  function,
                  (int) grid.blocksX(),
                  grid.blocksY(),
                  1,
                  grid.threadsX(),
                  grid.threadsY(),
                  1,
                  grid.sharedBytes(),
                  null,
                  parameters,
                  null));
    }
  }

  private void addAll(Object[] arguments, List<Pointer> values) {
    for (Object argument : arguments) {
      if (argument instanceof Object[] several) {
        addAll(several, values);
      } else if (argument instanceof DeviceArray array) {
        add("u64", Pointer.to(array.at(0)), values);
      } else if (argument instanceof CUdeviceptr pointer) {
        add("u64", Pointer.to(pointer), values);
      } else if (argument instanceof Integer number) {
        add("u32", Pointer.to(new int[] {number}), values);
      } else if (argument instanceof Boolean flag) {
        add("u32", Pointer.to(new int[] {flag ? 1 : 0}), values);
      } else if (argument instanceof Long number) {
        add("u64", Pointer.to(new long[] {number}), values);
      } else if (argument instanceof Float number) {
        add("f32", Pointer.to(new float[] {number}), values);
      } else {
        add("f64", Pointer.to(new double[] {(Double) argument}), values);
      }
    }
  }

  private void add(String type, Pointer value, List<Pointer> values) {
    int index = values.size();
    if (index < types.size() && !types.get(index).equals(type)) {
      throw new IllegalArgumentException(
          "argument " + index + " of " + name + " is " + types.get(index) + ", not " + type);
    }
    values.add(value);
  }
}
