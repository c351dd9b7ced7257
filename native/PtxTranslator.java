import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * Turns PTX into C++ for the stand-in, a call for each instruction: {@code mul.wide.s32 d, a, b}
 * becomes {@code op_mul_wide<s32>(d, a, b)}. This class knows only the syntax. The meanings are in
 * instructions.h, and whatever that lacks is an error.
 */
final class PtxTranslator {
  private static final String TYPE = "pred|[bus](?:8|16|32|64)|f32|f64";
  private static final Pattern PREAMBLE =
      Pattern.compile(
          "\\.version 6\\.0|\\.target sm_50|\\.address_size 64|\\.minnctapersm 1|[){}]"
              + "|\\.pragma \"nounroll\";|\\.extern \\.shared \\.align 16 \\.b8 shared_bytes\\[];");
  private static final Pattern ENTRY = Pattern.compile("\\.visible \\.entry (\\w+)\\(");
  private static final Pattern PARAMETER = Pattern.compile("\\.param \\.(?:" + TYPE + ") (\\w+),?");
  private static final Pattern BOUND = Pattern.compile("\\.maxntid (\\d+), 1, 1");
  private static final Pattern REGISTERS =
      Pattern.compile("\\.reg \\.(" + TYPE + ")\\s+%(\\w+)<(\\d+)>;");
  private static final Pattern LABEL = Pattern.compile("\\$(\\w+):");
  private static final Pattern INSTRUCTION =
      Pattern.compile("(?:@(!?)%(p\\d+)\\s+)?([a-z][\\w.]*)\\s*(.*);");
  private static final Pattern ADDRESS = Pattern.compile("\\[([%\\w]+)(?:\\+(-?\\d+))?]");

  private final Path file;
  private final Set<String> known;
  private final String text;
  private final List<String> parameters = new ArrayList<>();
  private final StringBuilder body = new StringBuilder();

  /** Races are tracked by words, unless the kernel writes single bytes. */
  private final int grain;

  private String name = "";
  private String mostThreads = "1024";
  private int windows;
  private int line;

  private PtxTranslator(Path file, Set<String> known) throws IOException {
    this.file = file;
    this.known = known;
    text = Files.readString(file);
    grain = Pattern.compile("\\bst\\.\\S*[bus](8|16)\\s").matcher(text).find() ? 1 : 4;
  }

  /** Takes instructions.h and then the PTX files, and prints the C++. */
  public static void main(String[] arguments) throws IOException {
    Set<String> known =
        Pattern.compile("\\bop_\\w+")
            .matcher(Files.readString(Path.of(arguments[0])))
            .results()
            .map(MatchResult::group)
            .collect(Collectors.toSet());
    StringBuilder out = new StringBuilder("#include \"instructions.h\"\n");
    try {
      for (int at = 1; at < arguments.length; at++) {
        out.append(new PtxTranslator(Path.of(arguments[at]), known).translate());
      }
    } catch (IllegalArgumentException e) {
      System.err.println(e.getMessage());
      System.exit(1);
    }
    System.out.print(out);
  }

  private String translate() {
    for (String code : text.lines().toList()) {
      line++;
      read(code.strip());
    }
    if (name.isEmpty() || !text.endsWith("}\n")) {
      throw error("the file holds no whole kernel");
    }
    return """
    namespace kernel_%s {
    Window windows[%d];
    void run(void** parameters) {
    %s}
    const Registration registration({"%s", R"ptx(%s)ptx", %s, %b, run});
    }
    """
        .formatted(name, windows, body, name, text, mostThreads, text.contains("bar.sync"));
  }

  private void read(String code) {
    Matcher match = PREAMBLE.matcher(code);
    if (match.matches()) {
      return;
    } else if (match.usePattern(ENTRY).matches()) {
      name = match.group(1);
    } else if (match.usePattern(PARAMETER).matches()) {
      parameters.add(match.group(1));
    } else if (match.usePattern(BOUND).matches()) {
      mostThreads = match.group(1);
    } else if (match.usePattern(REGISTERS).matches()) {
      emit(
          IntStream.range(0, Integer.parseInt(match.group(3)))
              .mapToObj(
                  number -> "_" + match.group(2) + number + " = GARBAGE<" + match.group(1) + ">")
              .collect(Collectors.joining(", ", match.group(1) + " ", "")));
    } else if (match.usePattern(LABEL).matches()) {
      emit(match.group(1) + ":");
    } else if (match.usePattern(INSTRUCTION).matches()) {
      String guard =
          match.group(2) == null
              ? ""
              : "if (" + match.group(1) + value("%" + match.group(2)) + ") ";
      emit(guard + statement(match.group(3), match.group(4)));
    } else {
      throw error("cannot read '" + code + "'");
    }
  }

  private String statement(String instruction, String operands) {
    return switch (instruction) {
      case "ret" -> "return";
      case "bra", "bra.uni" -> "goto " + operands.replace("$", "");
      case "bar.sync" -> "barrier(" + line + ")";
      default -> call(instruction, operands);
    };
  }

  private String call(String instruction, String operands) {
    StringBuilder function = new StringBuilder("op");
    List<String> types = new ArrayList<>();
    for (String part : instruction.split("\\.")) {
      if (part.matches(TYPE)) {
        types.add(part);
      } else if (!part.equals("v" + operands.chars().filter(c -> c == ',').count())) {
        function.append('_').append(part);
      }
    }
    if (!known.contains(function.toString()) || types.isEmpty()) {
      throw error("unknown instruction " + instruction);
    }
    // The address goes first, since a vector has any number of registers.
    List<String> values = new ArrayList<>();
    for (String operand : operands.replaceAll("[{}]", "").split(", ", -1)) {
      values.add(operand.startsWith("[") ? 0 : values.size(), value(operand));
    }
    return function + "<" + String.join(", ", types) + ">(" + String.join(", ", values) + ")";
  }

  private String value(String operand) {
    Matcher address = ADDRESS.matcher(operand);
    if (address.matches() && parameters.contains(address.group(1)) && address.group(2) == null) {
      return "parameters[" + parameters.indexOf(address.group(1)) + "]";
    } else if (address.matches()) {
      return "Address<%d>{windows[%d], %s + %sll, %d}"
          .formatted(
              grain,
              windows++,
              value(address.group(1)),
              address.group(2) == null ? "0" : address.group(2),
              line);
    } else if (operand.matches("%[a-z]+\\d+")) {
      // Or the register f32 would hide the type.
      return "_" + operand.substring(1);
    } else if (operand.matches("%n?(tid|ctaid)\\.[xyz]")) {
      return operand.substring(1);
    } else if (operand.matches("0f\\p{XDigit}{8}")) {
      return "same_bits<f32>(0x" + operand.substring(2) + "u)";
    } else if (operand.matches("0d\\p{XDigit}{16}")) {
      return "same_bits<f64>(0x" + operand.substring(2) + "ull)";
    } else if (operand.matches("-?\\d+")) {
      return operand + "ull";
    } else if (operand.equals("shared_bytes")) {
      return "0ull";
    }
    throw error("cannot read the operand '" + operand + "'");
  }

  private void emit(String statement) {
    body.append("#line %d \"%s\"\n%s;\n".formatted(line, file.getFileName(), statement));
  }

  private IllegalArgumentException error(String message) {
    return new IllegalArgumentException(file.getFileName() + ":" + line + ": " + message);
  }
}
