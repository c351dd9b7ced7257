package org.mcprox.mixed.internal.design;

import java.io.Serializable;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.mcprox.InputException;
import org.mcprox.mixed.internal.formula.Expression;

/**
 * What a formula takes from the data that it is fitted to, so that new data get the same columns.
 * Both maps are by the source of a variable or a call.
 *
 * @param factors the levels of a factor, or the names of a basis's columns
 * @param constants centres, scales, knots and the like
 * @param open whether more may be learned: true in a fit, and false in a prediction
 */
public record Learned(
    Map<String, List<String>> factors, Map<String, double[]> constants, boolean open)
    implements Serializable {
  static Learned nothing() {
    return new Learned(new LinkedHashMap<>(), new LinkedHashMap<>(), true);
  }

  Learned closed() {
    return new Learned(factors, constants, false);
  }

  List<String> levels(Expression variable, Supplier<List<String>> learn) {
    return recall(factors, variable, learn);
  }

  /** The constants of a call, of which there are at least so many. */
  double[] constants(Expression call, int least, Supplier<double[]> learn) {
    double[] known = recall(constants, call, learn);
    if (known.length < least) {
      throw damaged(call);
    }
    return known;
  }

  private <T> T recall(Map<String, T> memory, Expression key, Supplier<T> learn) {
    T known = memory.get(key.source());
    if (known == null) {
      if (!open) {
        throw damaged(key);
      }
      known = learn.get();
      memory.put(key.source(), known);
    }
    return known;
  }

  private static InputException damaged(Expression key) {
    return new InputException(
        "The model is damaged: it lacks what " + key.source() + " took from its data.");
  }
}
