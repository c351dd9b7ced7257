package org.mcprox.fit;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.mcprox.fit.internal.RunSummary;
import org.mcprox.fit.internal.SummaryFiles;
import org.mcprox.fit.internal.SummaryText;
import org.mcprox.io.OutputFile;
import org.mcprox.io.internal.ResultFolder;

/** An immutable fitted model, with the record of how it was made. */
public abstract class Fit {
  private final RunSummary summary;

  /** Not for users. */
  protected Fit(RunSummary summary) {
    this.summary = summary;
  }

  public final FitSummary summary() {
    return summary;
  }

  /** The estimates and the verdict, as text for a statistician to read. */
  public final String describe() {
    return describeModel().stripTrailing() + "\n\n" + SummaryText.of(summary);
  }

  /** The files of the result folder, not yet written. */
  public final List<OutputFile> files() {
    List<OutputFile> files = new ArrayList<>(SummaryFiles.of(summary, summaryFields()));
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
