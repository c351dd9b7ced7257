package org.mcprox.protein;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.mcprox.InputException;
import org.mcprox.internal.Workers;
import org.mcprox.protein.internal.data.SequenceWeights;

/** Reads alignments as users save them, and refuses the rest by name. */
class AlignmentTest {
  @TempDir Path folder;

  private Path file(String text) throws IOException {
    return Files.writeString(folder.resolve("family"), text);
  }

  private static List<String> rows(Alignment alignment) {
    return IntStream.range(0, alignment.size()).mapToObj(alignment::sequence).toList();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        ">a first\nMKV-E\n>b\nMRILD\n",
        "\ufeff;old\r\n>a\r\nMK\r\nV-E\r\n\r\n>b\r\nMRI LD",
        ">a\nMK..V-E\n>b\nMRwwILD\n",
        "#5\t1\n>ss_pred\nCCHHC\n>a\nMKV-E\n>b\nssMRwwILD\n\0",
        ">a\nMKwV-E\n>b\nMRILDw\n",
        ">a\nMKV.E\n>b\nMRILD\n",
        ">a\nmkv-e\n>b\nmrild\n",
        ">a\nMKV-E*\n>b\nMRILD*\n",
        "MKV-E\nMRILD\n",
        "# STOCKHOLM 1.0\n#=GF ID x\na MK.\nb MRw\n#=GR b SS CCC\n\na V-E\nb ILD\n//\n",
        "# STOCKHOLM 1.0\na MK-V.E\nb MRWILD\n#=GC RF xx.xxx\n//\n"
      })
  void everyFormatGivesTheSameSequences(String text) throws IOException {
    assertThat(rows(Alignment.read(file(text)))).containsExactly("MKV-E", "MRILD");
  }

  @Test
  void readsGzip() throws IOException {
    try (OutputStream out = new GZIPOutputStream(Files.newOutputStream(folder.resolve("z")))) {
      out.write(">a\nMKV\n>b\nMRI\n".getBytes(StandardCharsets.UTF_8));
    }
    assertThat(rows(Alignment.read(folder.resolve("z")))).containsExactly("MKV", "MRI");
  }

  @Test
  void aModelsAlphabetIsNotOfferedAsAnOption() throws IOException {
    ProteinModel model =
        Protein.of(Alignment.of(Alphabet.RNA, List.of("AC", "GU", "CA"))).fit().model();
    for (String text : List.of("MK\n", "A1\n")) {
      Path other = file(text);
      assertThatThrownBy(() -> model.read(other))
          .hasMessageContaining("do not match the model's alphabet")
          .hasMessageNotContaining("--alphabet");
    }
  }

  @Test
  void detectsTheAlphabetAndCountsAmbiguousLetters() throws IOException {
    Alignment rna = Alignment.read(file("ACGUUN\nAC-TUR\n"));
    assertThat(rna.alphabet()).isEqualTo(Alphabet.RNA);
    assertThat(rows(rna)).containsExactly("ACGUU-", "AC-UU-");
    assertThat(rna.warnings()).containsExactly("2 ambiguous letters (1 N, 1 R) are read as gaps.");
    assertThat(Alignment.read(file("acgt\nacga\n")).alphabet()).isEqualTo(Alphabet.DNA);
    assertThat(Alignment.read(file("MKXLE\nBRILD\n")).ambiguousLetters()).isEqualTo(2);
    assertThat(rows(Alignment.read(file("01a\n1a0\n"), Alphabet.parse("01a"), null)))
        .containsExactly("01a", "1a0");
    assertThat(Alphabet.parse(".ACGU")).isEqualTo(Alphabet.RNA);
  }

  /** On the A2M text, plmc prints these sites as 11 M, 12 K, 15 V and 17 E. */
  @Test
  void theFocusChoosesAndNumbersTheColumns() throws IOException {
    Alignment a2m = Alignment.read(file(">P10/1-5\nMR.WILD\n>P1/11-15\nMKa-V-E\n"), null, "P1");
    assertThat(rows(a2m)).containsExactly("MRID", "MKVE");
    assertThat(a2m.numbers()).containsExactly(11, 12, 15, 17);
    assertThat(a2m.warnings()).singleElement().asString().contains("residue 15, is numbered 17");
    assertThat(a2m.numberedByResidue().numbers()).containsExactly(11, 12, 14, 15);
    assertThat(a2m.numberedByResidue().warnings()).isEmpty();
    Path stockholm = file("# STOCKHOLM 1.0\nP10/1-5 MR.WILD\nP1/11-15 MKa-V-E\n//\n");
    assertThat(Alignment.read(stockholm, null, "P1").numbers()).containsExactly(11, 12, 14, 15);
    assertThatThrownBy(() -> Alignment.read(stockholm, null, "Q"))
        .hasMessageContainingAll("'Q'", "P1/11-15");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      value = {
        "\"\"|no sequences",
        ">a~MK~>b~MRI~>c~MRL|sequence 'a' (line 1) has 2",
        ">a~MKV~>b~MRwI~>c~Mrl|sequence 'c' (line 5) has 1",
        ">a~>b|no match columns",
        ">a~MK1~>b~MRI|'1' at position 3",
        "CLUSTAL W~a MKV~b|line 3: a Clustal line needs",
        "# STOCKHOLM 1.0~a MKV|cut short",
        "# STOCKHOLM 1.0~a MKV~//~# STOCKHOLM 1.0|line 4: a second alignment",
        "# STOCKHOLM 1.0~a MKV~#=GC RF xx~//|RF line has 2",
        "XXXB~ZZXK|not in the alphabet"
      })
  void badFilesAreRefusedByCauseAndPlace(String text, String message) throws IOException {
    Path bad = file(text.replace('~', '\n'));
    assertThatThrownBy(() -> Alignment.read(bad))
        .isInstanceOf(InputException.class)
        .hasMessageContaining(message);
  }

  @Test
  void randomAlignmentsSurviveInsertsAndWrappingAndDamageIsRefusedCleanly() throws IOException {
    Random random = new Random(1);
    for (int trial = 0; trial < 300; trial++) {
      List<String> truth = randomRows(random, 2 + random.nextInt(5), 1 + random.nextInt(30), 21);
      truth.set(0, "W" + truth.get(0).substring(1));
      StringBuilder text = new StringBuilder();
      for (String row : truth) {
        text.append(">s\n");
        for (char letter : row.toCharArray()) {
          text.append(letter)
              .append(List.of("", "", "", "kw", "\n", "\r\n", " ").get(random.nextInt(7)));
        }
        text.append('\n');
      }
      assertThat(rows(Alignment.read(file(text.toString()), Alphabet.PROTEIN, null)))
          .isEqualTo(truth);
      text.setCharAt(
          random.nextInt(text.length()), ">#;.-*/ \n\0\u00e9aA1".charAt(random.nextInt(14)));
      Path damaged = file(text.toString());
      String focus = trial % 2 == 0 ? null : "s";
      Throwable thrown = catchThrowable(() -> rows(Alignment.read(damaged, null, focus)));
      assertThat(thrown == null || thrown instanceof InputException)
          .as("%s on %s", thrown, text)
          .isTrue();
    }
  }

  @Test
  void weightsMatchADirectCount() {
    Random random = new Random(2);
    for (int length : new int[] {5, 64, 70}) {
      List<String> rows = randomRows(random, 600, length, 21);
      for (int index = 20; index < rows.size(); index++) {
        int kept = length - random.nextInt(length / 3 + 1);
        rows.set(index, rows.get(index % 20).substring(0, kept) + rows.get(index).substring(kept));
      }
      double[] expected =
          rows.stream()
              .mapToDouble(row -> 1.0 / rows.stream().filter(other -> alike(row, other)).count())
              .toArray();
      try (Workers workers = new Workers(2)) {
        assertThat(
                SequenceWeights.of(
                    Alignment.of(Alphabet.PROTEIN, rows).coded(), 0.8, workers, () -> {}))
            .isEqualTo(expected);
      }
    }
  }

  private static boolean alike(String row, String other) {
    int same = 0;
    for (int at = 0; at < row.length(); at++) {
      same += row.charAt(at) == other.charAt(at) ? 1 : 0;
    }
    return 5 * same >= 4 * row.length();
  }

  private static List<String> randomRows(Random random, int count, int length, int states) {
    List<String> rows = new ArrayList<>();
    for (int index = 0; index < count; index++) {
      StringBuilder row = new StringBuilder();
      random
          .ints(length, 0, states)
          .forEach(state -> row.append(Alphabet.PROTEIN.letters().charAt(state)));
      rows.add(row.toString());
    }
    return rows;
  }
}
