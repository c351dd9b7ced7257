package org.mcprox.report;

import org.mcprox.experiment.Reproduction;
import org.mcprox.fit.Fit;
import org.mcprox.io.OutputFile;
import org.mcprox.mixed.MixedFit;
import org.mcprox.network.NetworkFit;
import org.mcprox.protein.ProteinFit;

/**
 * Makes report.html: one page, with its scripts and data inside, that works offline. Save it with a
 * fit's other files by {@code fit.save(folder, Report.of(fit))}.
 */
public final class Report {
  private static final String NAME = "report.html";

  private Report() {}

  /** The estimates, the lambda path, the convergence trace and the verdict. */
  public static OutputFile of(Fit fit) {
    return new OutputFile(NAME, out -> page(fit).writeTo(out));
  }

  /** The paper's figures. */
  public static OutputFile of(Reproduction reproduction) {
    return new OutputFile(NAME, out -> PaperFigures.page(reproduction).writeTo(out));
  }

  private static Page page(Fit fit) {
    if (fit instanceof NetworkFit network) {
      return NetworkFigures.page(network);
    } else if (fit instanceof MixedFit mixed) {
      return MixedFigures.page(mixed);
    } else if (fit instanceof ProteinFit protein) {
      return ProteinFigures.page(protein);
    }
    Page page = new Page("Fit", "");
    RunFigures.add(page, fit.summary());
    return page;
  }
}
