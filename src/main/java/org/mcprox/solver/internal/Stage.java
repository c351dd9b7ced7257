package org.mcprox.solver.internal;

import java.util.Locale;
import org.mcprox.internal.Streams;

/**
 * The name of one piece of a run's work. It is that piece's key in a checkpoint and the source of
 * its random numbers, so adding or skipping one stage changes no other.
 *
 * @param place tells apart the stages of one kind, such as "/3/refit"
 */
public record Stage(Kind kind, String place) {
  /** The fit at a given or selected penalty. */
  public static final Stage FIT = of(Kind.FIT);

  /** What a stage is for. */
  public enum Kind {
    FIT,
    PATH,
    PATH_REFIT,
    FOLD,
    FOLD_REFIT,
    SEARCH,
    REFIT,
    INFERENCE
  }

  public static Stage of(Kind kind) {
    return new Stage(kind, "");
  }

  /** A part of this stage. */
  public Stage part(String name) {
    return new Stage(kind, place + "/" + name);
  }

  public Stage part(int number) {
    return part(Integer.toString(number));
  }

  /** As the trace shows it. */
  public String label() {
    return kind.name().toLowerCase(Locale.ROOT).replace('_', ' ');
  }

  public String key() {
    return label() + place;
  }

  /** The stream of this stage in a run with this seed. */
  public long stream(long seed) {
    long stream = Streams.child(seed, 0);
    String key = equals(FIT) ? "" : key();
    for (int at = 0; at < key.length(); at++) {
      stream = Streams.child(stream, -1000L - key.charAt(at));
    }
    return stream;
  }
}
