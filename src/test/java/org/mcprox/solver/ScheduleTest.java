package org.mcprox.solver;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.assertj.core.api.Assertions.within;

import java.util.Random;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.mcprox.InputException;

/** The schedule parser. */
class ScheduleTest {
  @ParameterizedTest
  @CsvSource({
    "275, 275",
    "0.01*n^-0.5, 0.005",
    "500+n^1.5, 508",
    "200 + n, 204",
    "1e1+2*n^(0.5), 14",
    ".5*n, 2"
  })
  void readsEachForm(String text, double atFour) {
    assertThat(Schedule.parse(text).at(4)).isCloseTo(atFour, within(1e-12));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "",
        "0",
        "-1",
        "n^",
        "1+2",
        "1/n",
        "2n",
        "NaN",
        "1e999",
        "0*n",
        "n^1.2+500",
        "1,5"
      })
  void refusesTheRest(String text) {
    assertThatThrownBy(() -> Schedule.parse(text))
        .isInstanceOf(InputException.class)
        .hasMessageContaining("schedule");
  }

  @Test
  void readsBackWhatItPrints() {
    Random random = new Random(1);
    for (int i = 0; i < 500; i++) {
      Schedule schedule =
          new Schedule(
              i % 2 * Math.exp(20 * random.nextGaussian()),
              Math.exp(20 * random.nextGaussian()),
              random.nextGaussian());
      assertThat(Schedule.parse(schedule.toString())).isEqualTo(schedule);
    }
  }

  @Test
  void randomTextIsReadOrRefusedCleanly() {
    Random random = new Random(2);
    String letters = "0123456789..n^^**++-e() ";
    int read = 0;
    for (int i = 0; i < 5000; i++) {
      String text =
          random
              .ints(1 + random.nextInt(7), 0, letters.length())
              .mapToObj(at -> letters.substring(at, at + 1))
              .collect(Collectors.joining());
      Throwable thrown = catchThrowable(() -> Schedule.parse(text));
      if (thrown == null) {
        read++;
        assertThat(Schedule.parse(text).at(1)).isPositive();
      } else {
        assertThat(thrown).isInstanceOf(InputException.class);
      }
    }
    assertThat(read).isBetween(100, 4900);
  }
}
