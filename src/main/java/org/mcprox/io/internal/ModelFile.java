package org.mcprox.io.internal;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.jr.ob.JSON;
import java.io.CharConversionException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.mcprox.InputException;

/** An object in model.json, whose accessors refuse a damaged file by the name of the field. */
public final class ModelFile {
  public static final String NAME = "model.json";

  static final String FAILURE = "notConverged";

  /** The format that is written, and the newest that can be read. */
  public static final int FORMAT = 1;

  private final Path file;
  private final Map<?, ?> fields;

  private ModelFile(Path file, Map<?, ?> fields) {
    this.file = file;
    this.fields = fields;
  }

  /** Opens a result folder, or its model.json, and checks the format. */
  public static ModelFile read(Path path) {
    Path file = Files.isDirectory(path) ? path.resolve(NAME) : path;
    ResultFolder.recover(file.resolveSibling("."));
    ModelFile model = parse(file);
    int format = model.integer("format");
    if (format > FORMAT) {
      throw new InputException(
          file
              + " has format "
              + format
              + ", from a newer mcprox; this one"
              + " reads format "
              + FORMAT
              + ". Upgrade mcprox to open it.");
    } else if (format < 1) {
      throw model.damaged("'format' is " + format);
    }
    return model;
  }

  /** As {@link #read(Path)}, and checks the kind. */
  public static ModelFile read(Path path, String kind) {
    ModelFile model = read(path);
    if (!model.kind().equals(kind)) {
      throw new InputException(
          model.file
              + " holds a model of kind "
              + Messages.quote(model.kind())
              + ", not '"
              + kind
              + "'.");
    }
    return model;
  }

  /** The summary.json beside this model. */
  public ModelFile summary() {
    return parse(file.resolveSibling("summary.json"));
  }

  private static ModelFile parse(Path file) {
    ModelFile empty = new ModelFile(file, Map.of());
    try (InputStream in = Files.newInputStream(file);
        JsonParser parser = JSON.std.createParser(in)) {
      if (!(JSON.std.anyFrom(parser) instanceof Map<?, ?> map) || parser.nextToken() != null) {
        throw empty.damaged("it is not one JSON object");
      }
      return new ModelFile(file, map);
    } catch (JsonProcessingException | CharConversionException e) {
      throw empty.damaged("it is cut short, or is not JSON");
    } catch (IOException e) {
      throw new InputException(
          "Cannot read the model "
              + file
              + ": "
              + Messages.reason(e)
              + ". Give the folder that a fit wrote with --out.",
          e);
    }
  }

  /** The verdict of the fit that made this model, if it fell short; else empty. */
  public String failure() {
    if (has(FAILURE)) {
      return text(FAILURE);
    }
    // The first models that were stored leave this to the summary beside them.
    try (InputStream in = Files.newInputStream(file.resolveSibling("summary.json"))) {
      Map<String, Object> summary = JSON.std.mapFrom(in);
      boolean failed =
          summary != null
              && summary.get("status") instanceof String status
              && !List.of("converged", "schedule_completed").contains(status);
      return failed ? String.valueOf(summary.get("verdict")) : "";
    } catch (IOException noSummary) {
      return "";
    }
  }

  public String kind() {
    return text("kind");
  }

  /** A file beside model.json. */
  public Path sibling(String name) {
    if (!ResultFolder.isPlainName(name)) {
      throw damaged(Messages.quote(name) + " is not the name of a file beside it");
    }
    return file.resolveSibling(name);
  }

  /** The error for content that makes no sense; the cause is a clause with no full stop. */
  public InputException damaged(String cause) {
    return new InputException("The model " + file + " is damaged: " + cause + ".");
  }

  /** Whether the field is there and is not null. */
  public boolean has(String key) {
    return fields.get(key) != null;
  }

  public String text(String key) {
    return as(key, fields.get(key), String.class, "text");
  }

  public boolean flag(String key) {
    return as(key, fields.get(key), Boolean.class, "true or false");
  }

  public int integer(String key) {
    return as(key, fields.get(key), Integer.class, "a whole number");
  }

  public double number(String key) {
    return finite(key, fields.get(key));
  }

  public ModelFile object(String key) {
    return new ModelFile(file, as(key, fields.get(key), Map.class, "an object"));
  }

  public List<ModelFile> objects(String key) {
    return list(key, fields.get(key)).stream()
        .map(item -> new ModelFile(file, as(key, item, Map.class, "a list of objects")))
        .toList();
  }

  public List<String> texts(String key) {
    return toTexts(key, fields.get(key));
  }

  public List<List<String>> textLists(String key) {
    return list(key, fields.get(key)).stream().map(item -> toTexts(key, item)).toList();
  }

  public int[] integers(String key) {
    return list(key, fields.get(key)).stream()
        .mapToInt(item -> as(key, item, Integer.class, "a list of whole numbers"))
        .toArray();
  }

  public double[] numbers(String key) {
    return toNumbers(key, fields.get(key));
  }

  public double[] numbers(String key, int length) {
    double[] numbers = numbers(key);
    if (numbers.length != length) {
      throw damaged("'" + key + "' has " + numbers.length + " numbers, not " + length);
    }
    return numbers;
  }

  public double[][] numberLists(String key) {
    return list(key, fields.get(key)).stream()
        .map(item -> toNumbers(key, item))
        .toArray(double[][]::new);
  }

  private List<String> toTexts(String key, @Nullable Object value) {
    return list(key, value).stream()
        .map(item -> as(key, item, String.class, "a list of text"))
        .toList();
  }

  private double[] toNumbers(String key, @Nullable Object value) {
    return list(key, value).stream().mapToDouble(item -> finite(key, item)).toArray();
  }

  private List<?> list(String key, @Nullable Object value) {
    return as(key, value, List.class, "a list");
  }

  private double finite(String key, @Nullable Object value) {
    double number = as(key, value, Number.class, "a number").doubleValue();
    if (!Double.isFinite(number)) {
      throw damaged("'" + key + "' is not finite");
    }
    return number;
  }

  private <T> T as(String key, @Nullable Object value, Class<T> type, String expected) {
    if (value == null || !type.isInstance(value)) {
      throw damaged(
          "'" + key + (fields.containsKey(key) ? "' is not " + expected : "' is missing"));
    }
    return type.cast(value);
  }
}
