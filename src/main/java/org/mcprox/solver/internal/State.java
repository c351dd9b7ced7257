package org.mcprox.solver.internal;

import java.io.Serial;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.mcprox.InputException;

/** Named numbers, texts, arrays and further states: a checkpoint's content. Arrays are shared. */
public final class State implements Serializable {
  @Serial private static final long serialVersionUID = 1;

  final Map<String, Object> entries = new LinkedHashMap<>();

  public State put(String name, long value) {
    return set(name, value);
  }

  public State put(String name, double value) {
    return set(name, value);
  }

  public State put(String name, boolean value) {
    return set(name, value ? 1L : 0L);
  }

  public State put(String name, String value) {
    return set(name, value);
  }

  public State put(String name, byte[] values) {
    return set(name, values);
  }

  public State put(String name, int[] values) {
    return set(name, values);
  }

  public State put(String name, float[] values) {
    return set(name, values);
  }

  public State put(String name, double[] values) {
    return set(name, values);
  }

  public State put(String name, double[][] rows) {
    return putList(name, Arrays.asList(rows));
  }

  public State put(String name, State child) {
    return set(name, child);
  }

  public State putTexts(String name, List<String> texts) {
    return putList(name, texts);
  }

  public State putChildren(String name, List<State> children) {
    return putList(name, children);
  }

  public boolean has(String name) {
    return entries.containsKey(name);
  }

  public long whole(String name) {
    return get(name, Long.class);
  }

  public double number(String name) {
    return get(name, Double.class);
  }

  public boolean flag(String name) {
    return whole(name) != 0;
  }

  public String text(String name) {
    return get(name, String.class);
  }

  public byte[] bytes(String name) {
    return get(name, byte[].class);
  }

  public int[] ints(String name) {
    return get(name, int[].class);
  }

  public float[] floats(String name) {
    return get(name, float[].class);
  }

  public double[] doubles(String name) {
    return get(name, double[].class);
  }

  public double[][] matrix(String name) {
    return list(name, double[].class).toArray(new double[0][]);
  }

  public State child(String name) {
    return get(name, State.class);
  }

  public List<String> texts(String name) {
    return list(name, String.class);
  }

  public List<State> children(String name) {
    return list(name, State.class);
  }

  private State set(String name, Object value) {
    entries.put(name, value);
    return this;
  }

  private State putList(String name, List<?> values) {
    State list = new State();
    for (Object value : values) {
      list.set(Integer.toString(list.entries.size()), value);
    }
    return set(name, list);
  }

  private <T> List<T> list(String name, Class<T> type) {
    State list = child(name);
    List<T> values = new ArrayList<>();
    for (String key : list.entries.keySet()) {
      values.add(list.get(key, type));
    }
    return values;
  }

  private <T> T get(String name, Class<T> type) {
    Object value = entries.get(name);
    if (!type.isInstance(value)) {
      throw new InputException("the checkpoint lacks '" + name + "': fit again without --resume");
    }
    return type.cast(value);
  }
}
