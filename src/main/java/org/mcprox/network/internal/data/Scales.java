package org.mcprox.network.internal.data;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.mcprox.io.internal.Labels;

/** The usual ordered answers of questionnaires, in English. */
final class Scales {
  /** From lowest to highest, with the spellings of one step between bars. */
  private static final List<String> KNOWN =
      List.of(
          "unchecked|not checked|unticked|not selected|unselected, checked|ticked|selected",
          "absent|not present, present",
          "incorrect|wrong, correct|right",
          "fail|failed, pass|passed",
          "off, on",
          "very strongly disagree, strongly disagree|disagree strongly|completely disagree|totally disagree|definitely disagree, moderately disagree|disagree moderately|mostly disagree, disagree, somewhat disagree|disagree somewhat|tend to disagree, slightly disagree|disagree slightly|disagree a little|mildly disagree, neutral|neither|undecided|neither agree nor disagree|neither disagree nor agree|neither agree or disagree, slightly agree|agree slightly|agree a little|mildly agree, somewhat agree|agree somewhat|tend to agree, agree, moderately agree|agree moderately|mostly agree, strongly agree|agree strongly|completely agree|totally agree|definitely agree, very strongly agree",
          "never|none of the time, almost never|hardly ever|very rarely, rarely|seldom|a little of the time, occasionally, sometimes|some of the time, about half the time, fairly often, often|frequently, usually|very often|very frequently|most of the time, almost always|nearly always, always|all of the time|all the time",
          "not at all, several days, more than half the days, nearly every day",
          "not at all, a little|a little bit|slightly, somewhat, moderately, quite a bit|a lot|very, very much, extremely",
          "none|absent, minimal, mild|slight, moderate, severe, very severe|extreme",
          "very low, low, medium|moderate|middle, high, very high",
          "very poor, poor, fair, good, very good, excellent",
          "extremely dissatisfied, very dissatisfied, dissatisfied, somewhat dissatisfied, neutral|neither satisfied nor dissatisfied, somewhat satisfied, satisfied, very satisfied, extremely satisfied",
          "extremely unlikely, very unlikely, unlikely, somewhat unlikely, neutral|neither likely nor unlikely, somewhat likely, likely, very likely, extremely likely");

  /** As in "1 - never" or "(3) often". */
  private static final Pattern NUMBERED =
      Pattern.compile("\\(?(-?\\d{1,2})\\s*(?:[=:.)]|\\s-|-(?=\\D)|\\s)\\s*\\p{L}.*");

  /** Read when text is first met, so that tables of numbers do not wait for it. */
  private static final class Parsed {
    static final List<Map<String, Integer>> RANKS = KNOWN.stream().map(Scales::parse).toList();
  }

  private Scales() {}

  /** Each label's place on a known scale, or null if no scale has them all at distinct places. */
  static @Nullable Places find(List<String> labels) {
    for (int scale = 0; scale < KNOWN.size(); scale++) {
      int[] places = placesIn(Parsed.RANKS.get(scale), labels);
      if (places != null) {
        return new Places(scale, places);
      }
    }
    Map<String, Integer> numbers = new HashMap<>();
    for (String label : labels) {
      Matcher match = NUMBERED.matcher(label);
      if (match.matches()) {
        numbers.put(key(label), Integer.valueOf(match.group(1)));
      }
    }
    int[] places = placesIn(numbers, labels);
    return places == null ? null : new Places(-1, places);
  }

  /** The scale is -1 where the labels carry their own numbers. */
  @SuppressWarnings("ArrayRecordComponent")
  record Places(int scale, int[] places) {}

  static String key(String label) {
    return Labels.folded(label).replace("_", "").replace("-", "");
  }

  private static int @Nullable [] placesIn(Map<String, Integer> ranks, List<String> labels) {
    int[] places =
        labels.stream()
            .map(label -> ranks.get(key(label)))
            .filter(Objects::nonNull)
            .mapToInt(Integer::intValue)
            .distinct()
            .toArray();
    return places.length == labels.size() ? places : null;
  }

  private static Map<String, Integer> parse(String scale) {
    Map<String, Integer> ranks = new HashMap<>();
    String[] steps = scale.split(", ", -1);
    for (int step = 0; step < steps.length; step++) {
      for (String spelling : steps[step].split("\\|", -1)) {
        ranks.put(key(spelling), step);
      }
    }
    return ranks;
  }
}
