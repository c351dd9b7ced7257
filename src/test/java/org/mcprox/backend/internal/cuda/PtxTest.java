package org.mcprox.backend.internal.cuda;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import jcuda.nvptxcompiler.JNvPTXCompiler;
import jcuda.nvptxcompiler.nvPTXCompilerHandle;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.mcprox.backend.internal.Backend;
import org.mcprox.backend.internal.check.Probe;
import org.mcprox.backend.internal.cpu.CpuBackend;

/** The committed PTX, as NVIDIA's own compiler and the device check see it. */
class PtxTest {
  private static Set<String> kernels() throws IOException {
    try (Stream<Path> files = Files.list(Path.of("kernels"))) {
      return files
          .map(file -> file.getFileName().toString())
          .filter(name -> name.endsWith(".cu"))
          .map(name -> name.replace(".cu", ""))
          .collect(Collectors.toSet());
    }
  }

  /** CUDA 13's ptxas, which kernels/check uses, no longer knows the oldest GPUs. */
  @Test
  @EnabledOnOs(value = OS.LINUX, architectures = "amd64")
  void nvidiasCompilerAcceptsEveryKernelForTheOldestGpu() throws IOException {
    JNvPTXCompiler.setExceptionsEnabled(true);
    assertThat(kernels()).isNotEmpty();
    for (String kernel : kernels()) {
      String ptx = Kernel.ptx(kernel);
      nvPTXCompilerHandle compiler = new nvPTXCompilerHandle();
      JNvPTXCompiler.nvPTXCompilerCreate(
          compiler, ptx.length(), (ptx + "\0").getBytes(StandardCharsets.US_ASCII));
      JNvPTXCompiler.nvPTXCompilerCompile(compiler, 1, new String[] {"--gpu-name=sm_50"});
      long[] size = new long[1];
      JNvPTXCompiler.nvPTXCompilerGetCompiledProgramSize(compiler, size);
      JNvPTXCompiler.nvPTXCompilerDestroy(compiler);
      assertThat(size[0]).as(kernel).isPositive();
    }
  }

  @Test
  void theProbesRunEveryKernelAndPass() throws IOException {
    StandIn.assumeAnyGpu();
    List<String> notes = new ArrayList<>();
    try (CudaBackend gpu = new CudaBackend(0, 1);
        CudaBackend plain = new CudaBackend(0, 1, notes::add).withoutBlas();
        Backend cpu = CpuBackend.scalar(1)) {
      for (Probe probe : Probe.values()) {
        assertThat(probe.difference(gpu, cpu)).as(probe.title()).isLessThan(1);
      }
      for (Probe probe : Probe.MIXED) {
        assertThat(probe.difference(plain, cpu)).as(probe.title()).isLessThan(1);
      }
      Set<String> used = new HashSet<>(gpu.kernelsUsed());
      used.addAll(plain.kernelsUsed());
      assertThat(used).isEqualTo(kernels());
      assertThat(notes).singleElement().asString().contains("cuBLAS 12 was not found");
    }
  }
}
