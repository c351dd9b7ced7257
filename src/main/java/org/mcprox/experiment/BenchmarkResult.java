package org.mcprox.experiment;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import org.mcprox.internal.Version;
import org.mcprox.io.internal.Json;
import org.mcprox.io.internal.Messages;

/**
 * What a {@link Benchmark} measured.
 *
 * @param kernel the sampler that was timed alone, at a size of its own
 * @param unit what the rates count: "site updates" or "PG draws"
 * @param peakResidentBytes of the whole process, with the simulation; 0 where the system cannot say
 * @param peakHeapBytes from the first solve on
 * @param comparison the peer against this program, in words; empty if there was no peer
 */
public record BenchmarkResult(
    String problem,
    String device,
    int threads,
    String kernel,
    double kernelRate,
    String unit,
    String comparison,
    List<Measurement> measurements,
    long peakResidentBytes,
    long peakHeapBytes) {
  /** Whether every solver did all that it was asked to, so that its time is one to tolerance. */
  public boolean isComplete() {
    Set<String> complete = Set.of("converged", "schedule_completed", Peer.STATUS);
    return measurements.stream().allMatch(each -> complete.contains(each.status()));
  }

  /** As a table. */
  public String describe() {
    StringBuilder text = new StringBuilder();
    line(text, "Problem", "%s", problem);
    line(text, "Device", "%s, %s", device, Messages.count(threads, "thread"));
    line(text, "Java", "%s", Runtime.version());
    if (Double.isNaN(kernelRate)) {
      line(text, "", "A stand-in is not a GPU: only the host's time says anything of one.");
    } else {
      line(text, "Sampler alone", "%,.1f million %s a second", kernelRate / 1e6, unit);
      line(text, "", "(%s)", kernel);
    }
    if (peakResidentBytes > 0) {
      line(text, "Peak memory", "%,d MB resident, simulation included", peakResidentBytes >> 20);
    }
    line(text, "Peak heap", "%,d MB", peakHeapBytes >> 20);
    for (Measurement each : measurements) {
      text.append('\n').append(each.solver()).append('\n');
      if (each.status().equals(Peer.STATUS)) {
        line(text, "  Time", "%.3f s", each.seconds());
        continue;
      }
      line(
          text,
          "  Status",
          "%s, %d iterations",
          each.status().replace('_', ' '),
          each.iterations());
      line(text, "  Time", "%.3f s (first run %.3f s)", each.seconds(), each.firstSeconds());
      if (!Double.isNaN(each.hostSeconds())) {
        line(text, "  Host", "%.3f s with no backend call running", each.hostSeconds());
      }
      if (isOnGpu()) {
        line(text, "  GPU", "%,d launches, %,d bytes copied", each.launches(), each.bytesCopied());
      }
      if (each.work() > 0) {
        line(text, "  Rate", "%,.1f million %s a second", each.rate() / 1e6, unit);
      }
      each.phases()
          .forEach(
              (phase, time) ->
                  line(text, "    " + phase, "%.3f s %3.0f%%", time, 100 * time / each.seconds()));
    }
    return text + (comparison.isEmpty() ? "" : "\n" + comparison + "\n");
  }

  private boolean isOnGpu() {
    return device.startsWith("cuda");
  }

  private static void line(StringBuilder text, String label, String format, Object... values) {
    text.append(String.format("%-22s", label));
    text.append(String.format(Locale.ROOT, format, values)).append('\n');
  }

  public String toJson() {
    List<Map<String, Object>> solvers = new ArrayList<>();
    for (Measurement each : measurements) {
      Map<String, Object> solver = new LinkedHashMap<>();
      solver.put("solver", each.solver());
      solver.put("status", each.status());
      solver.put("seconds", each.seconds());
      solver.put("firstSeconds", each.firstSeconds());
      solver.put("hostSeconds", each.hostSeconds());
      if (isOnGpu() && !each.status().equals(Peer.STATUS)) {
        solver.put("launches", each.launches());
        solver.put("bytesCopied", each.bytesCopied());
      }
      solver.put("iterations", each.iterations());
      solver.put("rate", each.rate());
      solver.put("phases", each.phases());
      solvers.add(solver);
    }
    Map<String, Object> fields = new LinkedHashMap<>();
    fields.put("problem", problem);
    fields.put("device", device);
    fields.put("threads", threads);
    fields.put("java", Runtime.version().toString());
    fields.put("version", Version.NUMBER);
    fields.put("rateUnit", unit + " a second");
    fields.put("kernel", kernel);
    fields.put("kernelRate", kernelRate);
    if (peakResidentBytes > 0) {
      fields.put("peakResidentBytes", peakResidentBytes);
    }
    fields.put("peakHeapBytes", peakHeapBytes);
    fields.put("solvers", solvers);
    fields.put("comparison", comparison);
    return Json.text(fields, true) + "\n";
  }
}
