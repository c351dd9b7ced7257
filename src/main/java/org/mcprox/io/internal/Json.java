package org.mcprox.io.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.StreamWriteFeature;
import com.fasterxml.jackson.core.util.DefaultIndenter;
import com.fasterxml.jackson.core.util.DefaultPrettyPrinter;
import com.fasterxml.jackson.core.util.Separators;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.lang.reflect.Array;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import org.mcprox.io.OutputFile;

/**
 * Writes JSON from maps, lists, arrays, strings, numbers, booleans and nulls. Keys keep their order
 * in a LinkedHashMap and are sorted otherwise. A number that is not finite is written as null.
 */
public final class Json {
  private Json() {}

  public static OutputFile file(String name, Map<String, ?> content) {
    return new OutputFile(
        name,
        out -> {
          write(out, content, true);
          out.write('\n');
        });
  }

  /**
   * The file model.json: the format, the kind and any {@link ModelFile#failure}, then the content.
   * {@link ModelFile} reads it.
   */
  public static OutputFile model(String kind, String failure, Map<String, ?> content) {
    Map<String, @Nullable Object> all = new LinkedHashMap<>();
    all.put("format", ModelFile.FORMAT);
    all.put("kind", kind);
    if (!failure.isEmpty()) {
      all.put(ModelFile.FAILURE, failure);
    }
    all.putAll(ordered(content));
    return file(ModelFile.NAME, all);
  }

  public static String text(Object content, boolean indented) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    try {
      write(out, content, indented);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return out.toString(UTF_8);
  }

  private static void write(OutputStream out, Object content, boolean indented) throws IOException {
    JsonFactory factory =
        JsonFactory.builder()
            .disable(StreamWriteFeature.AUTO_CLOSE_TARGET)
            .enable(StreamWriteFeature.USE_FAST_DOUBLE_WRITER)
            .build();
    try (JsonGenerator json = factory.createGenerator(out)) {
      if (indented) {
        Separators separators =
            Separators.createDefaultInstance()
                .withObjectFieldValueSpacing(Separators.Spacing.AFTER);
        json.setPrettyPrinter(
            new DefaultPrettyPrinter(separators)
                .withObjectIndenter(new DefaultIndenter("  ", "\n")));
      }
      value(json, content);
    }
  }

  /** The order of Map.of changes from run to run, and files must not. */
  private static <K, V extends @Nullable Object> Map<K, V> ordered(Map<K, V> map) {
    return map instanceof LinkedHashMap ? map : new TreeMap<>(map);
  }

  private static void value(JsonGenerator json, @Nullable Object value) throws IOException {
    if (value == null || (value instanceof Number n && !Double.isFinite(n.doubleValue()))) {
      json.writeNull();
    } else if (value instanceof Double number) {
      json.writeNumber(number);
    } else if (value instanceof Float number) {
      json.writeNumber(number);
    } else if (value instanceof Number number) {
      json.writeNumber(number.toString());
    } else if (value instanceof Boolean flag) {
      json.writeBoolean(flag);
    } else if (value instanceof Map<?, ?> map) {
      json.writeStartObject();
      for (Map.Entry<?, ?> entry : ordered(map).entrySet()) {
        json.writeFieldName(String.valueOf(entry.getKey()));
        value(json, entry.getValue());
      }
      json.writeEndObject();
    } else if (value instanceof Collection<?> items) {
      json.writeStartArray();
      for (Object item : items) {
        value(json, item);
      }
      json.writeEndArray();
    } else if (value.getClass().isArray()) {
      json.writeStartArray();
      for (int i = 0; i < Array.getLength(value); i++) {
        value(json, Array.get(value, i));
      }
      json.writeEndArray();
    } else {
      json.writeString(value.toString());
    }
  }
}
