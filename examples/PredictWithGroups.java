import java.nio.file.Path;
import org.mcprox.io.Table;
import org.mcprox.mixed.Mixed;
import org.mcprox.mixed.MixedFit;

/** Fits a logistic mixed model, and predicts for a known group and for a new one. */
public class PredictWithGroups {
  public static void main(String[] args) {
    Table table = Table.read(Path.of("examples/mixed.csv"));
    MixedFit fit = Mixed.formula(table, "y ~ x5 + x8 + (1|group)").lambda(0).fit();
    System.out.println(fit.describe());

    Table rows =
        Table.builder()
            .add("x5", new double[] {1, 1})
            .add("x8", new double[] {0.5, 0.5})
            .add("group", new int[] {3, 999})
            .build();
    double[] chances = fit.model().predict(rows).probabilities();
    System.out.printf("In group 3: %.3f. In a new group: %.3f.%n", chances[0], chances[1]);
  }
}
