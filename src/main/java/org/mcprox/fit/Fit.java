package org.mcprox.fit;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.mcprox.fit.internal.RunSummary;
import org.mcprox.fit.internal.SummaryFiles;
import org.mcprox.fit.internal.SummaryText;
import org.mcprox.fit.internal.resampling.ResamplingOutput;
import org.mcprox.io.OutputFile;
import org.mcprox.io.internal.ResultFolder;

/** An immutable fitted model, with the record of how it was made. */
public abstract class Fit {
  private final RunSummary summary;
  private final Resampling resampling;

  /** Not for users. */
  protected Fit(RunSummary summary) {
    this(summary, Resampling.NONE);
  }

  /** Not for users. */
  protected Fit(RunSummary summary, Resampling resampling) {
    this.summary = summary;
    this.resampling = resampling;
  }

  /** What any bootstrap, subsets or permutations showed. */
  public final Resampling resampling() {
    return resampling;
  }

  public final FitSummary summary() {
    return summary;
  }

  /** The estimates and the verdict, as text for a statistician to read. */
  public final String describe() {
    return describeModel().stripTrailing()
        + "\n\n"
        + ResamplingOutput.text(resampling)
        + SummaryText.of(summary);
  }

  /** The files of the result folder, not yet written. */
  public final List<OutputFile> files() {
    Map<String, Object> own = summaryFields();
    Map<String, Object> fields =
        new LinkedHashMap<>(own instanceof LinkedHashMap ? own : new TreeMap<>(own));
    fields.putAll(ResamplingOutput.fields(resampling));
    List<OutputFile> files = new ArrayList<>(SummaryFiles.of(summary, fields));
    files.addAll(ResamplingOutput.files(resampling));
    files.addAll(modelFiles());
    return List.copyOf(files);
  }

  /** Writes the files, and any more such as a report, in place of the folder's earlier result. */
  public final void save(Path folder, OutputFile... more) {
    List<OutputFile> files = new ArrayList<>(files());
    files.addAll(List.of(more));
    ResultFolder.write(folder, files);
    if (summary.spentCheckpoint() != null) {
      summary.spentCheckpoint().delete();
    }
  }

  /** The part of {@link #describe} that is about the data and the estimates. */
  protected abstract String describeModel();

  /** The model's own files, model.json among them. */
  protected abstract List<OutputFile> modelFiles();

  /** The model's own entries of summary.json. */
  protected abstract Map<String, Object> summaryFields();
}
