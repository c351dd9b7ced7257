package org.mcprox.backend.internal.check;

import static org.assertj.core.api.Assertions.assertThat;

import java.lang.reflect.Proxy;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.mcprox.backend.internal.Backend;
import org.mcprox.backend.internal.cpu.CpuBackend;
import org.mcprox.backend.internal.cuda.CudaBackend;
import org.mcprox.backend.internal.cuda.StandIn;

/** The probes must catch a backend that is wrong, and the workloads must run. */
class ProbeTest {
  @ParameterizedTest
  @EnumSource(Probe.class)
  void aBackendWhoseInputsAreDistortedFails(Probe probe) {
    try (Backend cpu = CpuBackend.scalar(1)) {
      assertThat(probe.difference(cpu, cpu)).isLessThan(1);
      assertThat(probe.difference((Backend) distorted(Backend.class, cpu), cpu)).isGreaterThan(1);
    }
  }

  @ParameterizedTest
  @EnumSource(
      value = Workload.class,
      names = {"FULL_POTTS_202", "SPARSE_ISING"},
      mode = EnumSource.Mode.EXCLUDE)
  void workloadsRunOnAGpuAndFreeIt(Workload workload) {
    StandIn.assumeAnyGpu();
    try (Backend gpu = new CudaBackend(0, 1);
        Workload.Job job = workload.open(gpu)) {
      job.step().accept(1);
      assertThat(job.count()).isGreaterThan(100_000);
    }
    StandIn.assertClean();
  }

  /** Makes the parameters 30% too large or, where a probe only counts, changes one state. */
  private static Object distorted(Class<?> type, Object target) {
    return Proxy.newProxyInstance(
        type.getClassLoader(),
        new Class<?>[] {type},
        (proxy, method, arguments) -> {
          if (method.getName().matches("setModel|setStates|drawPolyaGamma")) {
            Arrays.setAll(arguments, at -> distort(arguments[at], at == 3));
          }
          Object result = method.invoke(target, arguments);
          return method.getName().endsWith("Chains")
              ? distorted(method.getReturnType(), result)
              : result;
        });
  }

  private static Object distort(Object argument, boolean isOutput) {
    if (argument instanceof double[] values) {
      return Arrays.stream(values).map(value -> 1.3 * value).toArray();
    }
    if (argument instanceof float[] values && !isOutput) {
      float[] scaled = values.clone();
      IntStream.range(0, scaled.length).forEach(at -> scaled[at] *= 1.3f);
      return scaled;
    }
    if (argument instanceof byte[] states) {
      states[0] = (byte) (states[0] == 0 ? 1 : 0);
    }
    return argument;
  }
}
