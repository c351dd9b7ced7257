package org.mcprox.spark;

import java.io.BufferedInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.io.OutputStream;
import java.io.Serializable;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Base64;
import java.util.concurrent.CompletableFuture;
import org.apache.spark.SparkConf;
import org.apache.spark.api.java.JavaSparkContext;
import org.mcprox.fit.TaskRunner;

/**
 * What {@code mcprox --spark} submits. It prints each result on a line, and stops when its input
 * closes.
 */
public final class Driver {
  private Driver() {}

  /** Takes the file that holds the job and its tasks. */
  public static void main(String[] arguments) throws IOException, ClassNotFoundException {
    CompletableFuture<Void> closed =
        CompletableFuture.runAsync(
            Driver::awaitEndOfInput,
            work -> {
              Thread thread = new Thread(work);
              thread.setDaemon(true);
              thread.start();
            });
    try (ObjectInputStream in =
            new ObjectInputStream(
                new BufferedInputStream(Files.newInputStream(Path.of(arguments[0]))));
        JavaSparkContext spark = new JavaSparkContext(SparkRunner.configure(new SparkConf()))) {
      new SparkRunner(spark)
          .run(
              (TaskRunner.Job<?>) in.readObject(),
              (int[]) in.readObject(),
              closed::isDone,
              Driver::print);
    }
  }

  private static void awaitEndOfInput() {
    try {
      System.in.transferTo(OutputStream.nullOutputStream());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static void print(Serializable result, int task) {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (ObjectOutputStream out = new ObjectOutputStream(bytes)) {
      out.writeObject(result);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    System.out.println(
        "mcprox-result " + task + " " + Base64.getEncoder().encodeToString(bytes.toByteArray()));
  }
}
