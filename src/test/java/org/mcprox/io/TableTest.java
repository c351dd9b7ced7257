package org.mcprox.io;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.dhatim.fastexcel.Workbook;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.mcprox.InputException;
import org.mcprox.io.internal.Columns;

/** What the reader detects, what it refuses, and what it says. */
class TableTest {
  @TempDir Path folder;

  private Table read(byte[] bytes, TableFormat format) throws IOException {
    return Table.read(Files.write(folder.resolve("t.csv"), bytes), format);
  }

  private Table read(String text, TableFormat format) throws IOException {
    return read(text.replace('/', '\n').getBytes(UTF_8), format);
  }

  /** A slash stands for a line end. */
  private Table read(String text) throws IOException {
    return read(text, TableFormat.detect());
  }

  private static void assertRefused(
      org.assertj.core.api.ThrowableAssert.ThrowingCallable call, String... words) {
    assertThatThrownBy(call).isInstanceOf(InputException.class).hasMessageContainingAll(words);
  }

  @ParameterizedTest
  @CsvSource(
      delimiterString = " => ",
      textBlock =
          """
      / / => it is empty
      a,b/ => a header and no rows
      a,b,c/1,2,3/4,5/6,7,8/1,2,3 => line 3 of
      a,b/1,2/3,4,5/1,2/3,4 => 3 cells, where the header has 2
      a,b/1,2,3/1,5,6/1,5,6 => 3 cells, where the header has 2
      a,b/0.5,2,3/1.25,5,6/2.5,5,6 => 3 cells, where the header has 2
      a,b,c,d/1,2/3,4/1,2 => 2 cells, where the header has 4
      a,b/1,2/3,"4/5,6/ => line 3 of
      a,b/1,2/3,"4/5,6/ => never closed
      a,b/1,"2"3/4,5 => text follows a closing quote
      a,b,a/1,2,3 => are named 'a'
      a;b/1,5;2/2.5;3 => a point and some a comma
      a,b/"1,234",2/"12,500",3 => decimals or thousands
      x,1/0,1/1,0/0,1 => --header or --no-header
      3,7,12/0,1,0/1,0,1/0,0,1/1,1,0/0,1,1/1,0,0 => --header or --no-header
      <!DOCTYPE html>/<p> => a web page
      """)
  void namesTheCauseOfBadInput(String text, String cause) {
    assertRefused(() -> read(text), cause);
  }

  @ParameterizedTest
  @CsvSource(
      delimiterString = " => ",
      textBlock =
          """
      a,b/1,x;y;z/0,u;v;w => a|b => 2
      weight, kg;b/1,5;2/2,5;3 => weight, kg|b => 2
      1,5;2,25/0,5;3,75 => V1|V2 => 2
      1,5 2,25/0,5 3,75 => V1|V2 => 2
      first name,day/Ann Lee,12 May 2020/Bo Wu,3 June 2021 => first name|day => 2
      "a/b","c""d"/1,2 => a/b|c"d => 1
      size 5",b/1,2 => size 5"|b => 1
      y,arm/y,p/n,a/y,a/n,p/y,p/n,a/y,p => y|arm => 7
      ,0,1,2/0,1,0,1/1,0,0,1/2,1,1,0/3,0,1,0/4,1,0,0/5,0,1,1 => 0|1|2 => 6
      0,1,2/0.5,0.1,0.7/0.2,0.9,0.3 => 0|1|2 => 2
      id,2001,2002,2003/1,0,1,0/2,1,0,0 => id|2001|2002|2003 => 2
      yes,,/no,yes,no/yes,no,no/no,no,yes => V1|V2|V3 => 4
      NA,NA/1,0/0,1 => V1|V2 => 3
      a,b/1,2,/3,4, => a|b => 2
      a,,c/1,2,3 => a|V2|c => 1
      weight/0.5/2 => weight => 2
      ,x/0,3.5/1,4.5 => x => 2
      Title/a,b/1,2/3,4/1,2 => a|b => 3
      Survey, 2020/a,b,c/1,2,3/4,5,6 => a|b|c => 2
      """)
  void findsTheNamesAndRows(String text, String names, int rows) throws IOException {
    Table table = read(text);
    assertThat(String.join("|", table.names()).replace('\n', '/')).isEqualTo(names);
    assertThat(table.rows()).isEqualTo(rows);
  }

  @Test
  void optionsSettleWhatIsAmbiguous() throws IOException {
    TableFormat detect = TableFormat.detect();
    assertThat(read("x,1/0,1/1,0", detect.header(true)).names()).containsExactly("x", "1");
    assertThat(read("x,1/0,1/1,0", detect.header(false)).rows()).isEqualTo(3);
    assertThat(read("a:b/1:2", detect.delimiter(':')).names()).containsExactly("a", "b");
    assertThat(read("a#b/1#2", detect.delimiter('#')).names()).containsExactly("a", "b");
    assertThat(read("a\tb/1,234\t2", detect.decimalMark(',')).column("a").number(0))
        .isEqualTo(1.234);
    assertThat(read("a;b/1,2;2.5", detect.decimalMark('.')).column("a").text(0)).isEqualTo("1,2");
    assertRefused(() -> read("a;b/1,5;1.200", detect.decimalMark(',')), "'b'", "'1.200'");
    Charset cyrillic = Charset.forName("windows-1251");
    byte[] bytes = "\u0434\u0430,b\n1,2".getBytes(cyrillic);
    assertThat(read(bytes, detect.encoding(cyrillic)).names()).contains("\u0434\u0430");
    assertThat(read(bytes, detect).notes()).singleElement().asString().contains("--encoding");
    assertRefused(() -> read(bytes, detect.encoding(UTF_8)), "byte 1 is not UTF-8");
  }

  @Test
  void saysWhatItDetectedAndWhereACellWas() throws IOException {
    Table table = read("Title//;a;b/1;0,5;x//2;1,5;y/;;");
    assertThat(table.notes())
        .containsExactly(
            "Cells are separated by semicolons.",
            "The decimal mark is a comma.",
            "Skipped 1 title row before line 3.",
            "Skipped the first column, which holds row names.",
            "Skipped 1 blank row.");
    assertThat(table.place(1, "b")).isEqualTo("line 6, column 'b'");
    assertThat(read("a,b/1,2").notes()).isEmpty();
  }

  @Test
  void hashesTheBytesAsStored() throws Exception {
    byte[] bytes = SavedForm.gzip("a,b\n1,2\n".getBytes(UTF_8));
    assertThat(read(bytes, TableFormat.detect()).without(List.of("a")).sha256())
        .isEqualTo(HexFormat.of().formatHex(MessageDigest.getInstance("SHA-256").digest(bytes)));
    assertThat(Table.of(List.of("a"), new int[][] {{1}, {2}}).sha256())
        .isEqualTo(Table.of(List.of("a"), new double[][] {{1}, {2}}).sha256())
        .isNotEqualTo(Table.of(List.of("a"), new int[][] {{2}, {1}}).sha256());
  }

  @Test
  void findsAnAccentOrACommaThatComesLate() throws IOException {
    String text = "a;b\n" + "1;x\n".repeat(40_000) + "2,5;caf\u00e9 \u20ac\n";
    Table table = read(text.getBytes("windows-1252"), TableFormat.detect());
    assertThat(table.column("a").number(40_000)).isEqualTo(2.5);
    assertThat(table.column("b").text(40_000)).isEqualTo("caf\u00e9 \u20ac");
  }

  @Test
  void refusesFilesThatAreDamagedOrTooLarge() {
    TableFormat detect = TableFormat.detect();
    byte[] zipped = SavedForm.gzip(("a,b\n" + "1,2\n".repeat(50_000)).getBytes(UTF_8));
    assertRefused(() -> read(Arrays.copyOf(zipped, zipped.length - 9), detect), "cut short");
    assertRefused(() -> read(new byte[5000], detect), "not text");
    assertRefused(() -> read("PK\u0003\u0004junk"), "no xlsx workbook");
    assertRefused(() -> read("a,b/1," + "x".repeat(100_001)), "line 2", "longer than");
    assertRefused(() -> read("a,".repeat(200_001)), "at most 200000 columns");
    assertRefused(() -> Table.read(folder), "it is a folder");
    assertRefused(() -> Table.read(folder.resolve("none.csv")), "none.csv", "no such file");
  }

  @Test
  void asksWhichSheetAndRefusesAFormulaWithNoResult() throws IOException {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    try (Workbook workbook = new Workbook(out, "test", "1.0")) {
      var first = workbook.newWorksheet("One");
      first.value(0, 0, "a");
      first.value(1, 0, true);
      var second = workbook.newWorksheet("Two");
      second.value(0, 0, "b");
      second.formula(1, 0, "1+1");
    }
    byte[] bytes = out.toByteArray();
    TableFormat detect = TableFormat.detect();
    assertRefused(() -> read(bytes, detect), "'One', 'Two'", "--sheet");
    assertThat(read(bytes, detect.sheet("One")).column("a").text(0)).isEqualTo("TRUE");
    assertRefused(() -> read(bytes, detect.sheet("2")), "A2", "no stored result");
    assertRefused(() -> read(bytes, detect.sheet("Three")), "no sheet 'Three'");
  }

  @Test
  void selectsColumnsAndOffersTheNearestName() throws IOException {
    Table table = read("age,height,sex/1,2,3");
    assertThat(table.select(List.of("sex", "age")).names()).containsExactly("sex", "age");
    assertThat(table.without(List.of("height")).names()).containsExactly("age", "sex");
    assertRefused(() -> table.without(List.of("hieght")), "Did you mean 'height'?");
  }

  @Test
  void sortsLevelsAndKeepsTheirSpelling() {
    assertThat(column("10", "9", "1.0", "1", "-2").levels()).containsExactly("-2", "1", "9", "10");
    assertThat(column("b", "C", "a", null).levels()).containsExactly("a", "b", "C");
    assertThat(column("yes", "maybe", "YES", "no").levels()).containsExactly("maybe", "no", "YES");
    assertThat(column("Y", "N", "T", "F").levels()).hasSize(4);
    for (String pattern : List.of("%05d", "12345678901234567%03d", "id%d")) {
      String[] ids =
          IntStream.range(0, 600)
              .mapToObj(i -> String.format(Locale.ROOT, pattern, i))
              .toArray(String[]::new);
      assertThat(column(ids).levels()).containsExactlyInAnyOrder(ids);
    }
  }

  private static Column column(@Nullable String... cells) {
    return Table.builder().add("x", cells).build().column("x");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      %d.5 | oops | 'oops' is not a number
      %d,5 | oops | 'oops' is not a number
      1 | l | 'l' is not a number
      %d | Inf | 'Inf' is not a finite number
      %d | 1e999 | '1e999' is not a finite number
      %d | 1.200,5 | thousands separator
      """)
  void aStrayWordDoesNotMakeAFactor(String pattern, String word, String message)
      throws IOException {
    StringBuilder text = new StringBuilder("g;x/");
    for (int row = 0; row < 400; row++) {
      text.append("a;")
          .append(row == 300 ? word : String.format(Locale.ROOT, pattern, row))
          .append('/');
    }
    Table table = read(text.toString());
    assertRefused(
        () -> Columns.rejectStrayWords(table, table.column("x"), ""),
        "line 302, column 'x'",
        message);
  }

  @Test
  void negativesInBracketsDoNotMakeAFactor() {
    Table table =
        Table.builder()
            .add(
                "x",
                IntStream.range(0, 40)
                    .mapToObj(i -> i % 4 > 0 ? "(" + i + ")" : "" + i)
                    .toArray(String[]::new))
            .build();
    assertRefused(() -> Columns.rejectStrayWords(table, table.column("x"), ""), "row 2", "'(1)'");
  }

  @Test
  void aFactorMayHaveNumbersAmongItsLevels() throws IOException {
    Table table = read("children,x/" + "0,1/1,1/2,1/3+,1/".repeat(10));
    assertThatCode(() -> Columns.rejectStrayWords(table, table.column("children"), ""))
        .doesNotThrowAnyException();
  }

  @Test
  void damagedTextIsReadOrRefusedButNeverCrashes() throws IOException {
    SplittableRandom random = new SplittableRandom(6);
    String[] pieces = {
      ",", ",", ";", "\t", " ", "\n", "\n", "\r", "\"", "1", "0", "2.5", "a", "b", "NA", "#", "# ",
      "'", "=", "-", "e", "\u00e9"
    };
    int tables = 0;
    for (int trial = 0; trial < 2000; trial++) {
      StringBuilder text =
          new StringBuilder(trial % 2 == 0 ? "" : "a,b,c\n1,0,1\n0,2.5,1\n1,1,NA\n");
      for (int edit = random.nextInt(trial % 2 == 0 ? 30 : 4); edit >= 0; edit--) {
        text.insert(random.nextInt(text.length() + 1), pieces[random.nextInt(pieces.length)]);
      }
      try {
        Table table = read(text.toString());
        for (Column column : table.columns()) {
          assertThat(column.codes()).hasSize(table.rows());
        }
        tables++;
      } catch (InputException e) {
        assertThat(e.getMessage()).as("%s", text).endsWith(".").doesNotContain("\n", "Exception");
      }
    }
    assertThat(tables).isGreaterThan(400);
  }
}
