package org.mcprox.io.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.nio.file.StandardCopyOption.ATOMIC_MOVE;
import static java.nio.file.StandardOpenOption.APPEND;
import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.CREATE_NEW;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;

import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.mcprox.InputException;
import org.mcprox.io.OutputFile;

/**
 * Replaces result files so that a kill or a full disk never leaves a mix that reads as whole.
 *
 * <p>A result is written and synced in a staging folder, and one rename of that folder commits it.
 * The files then move into place, model.json and summary.json leaving first and arriving last. If
 * that is cut short, the next reader or writer completes it. A hidden list names the files of the
 * present result, so that only those are ever removed.
 */
public final class ResultFolder {
  /** The hidden list of the result's files. */
  public static final String LIST = ".mcprox";

  static final String STAGING = ".mcprox-staging";
  static final String COMMITTED = ".mcprox-committed";

  private static final String TEMPORARY = ".mcprox-tmp";
  private static final List<String> SEALS = List.of(ModelFile.NAME, "summary.json");
  private static final List<String> ARRAYS =
      List.of("fields.npy", "couplings.npy", "profiles.npy", "edge-nodes.npy", "edge-weights.npy");

  /** File locks keep processes apart, but not the threads of one. */
  private static final Object THREADS = new Object();

  private ResultFolder() {}

  /** Refuses a folder that cannot be made or written to. It leaves nothing behind. */
  public static void checkWritable(Path folder) {
    Path existing = folder.toAbsolutePath();
    while (!Files.exists(existing, LinkOption.NOFOLLOW_LINKS) && existing.getParent() != null) {
      existing = existing.getParent();
    }
    if (!Files.isDirectory(existing)) {
      throw new InputException("Cannot write to " + folder + ": " + existing + " is not a folder.");
    }
    Path probe = temporary(existing.resolve("probe"));
    try {
      try {
        Files.write(probe, new byte[1]);
      } finally {
        Files.deleteIfExists(probe);
      }
    } catch (IOException e) {
      throw failure(folder, e);
    }
  }

  /** Refuses a path that {@link #writeFile} could not write. */
  public static void checkWritableFile(Path file) {
    if (Files.isDirectory(file)) {
      throw new InputException("Cannot write to " + file + ": it is a folder.");
    } else if (!isDevice(file)) {
      checkWritable(folderOf(file));
    }
  }

  /** Refuses to write over a file that the command reads. */
  public static void checkNotInput(Path file, Path input) {
    if (isSameFile(file, input)) {
      throw new InputException(
          "Cannot write to " + file + ": it is the input. Give --out another file.");
    }
  }

  /** Refuses to write over a file of a fit, which is given as its folder or its model.json. */
  public static void checkNotPartOf(Path file, Path fit) {
    Path folder = Files.isDirectory(fit) ? fit : folderOf(fit);
    List<String> names = new ArrayList<>(SEALS);
    // A copy of the folder may lack the hidden list, but a model cannot do without its arrays.
    names.addAll(ARRAYS);
    names.addAll(List.of(LIST, "checkpoint.bin"));
    try {
      if (Files.isRegularFile(folder.resolve(LIST)) && Files.isReadable(folder.resolve(LIST))) {
        names.addAll(names(Files.readAllBytes(folder.resolve(LIST))));
      }
    } catch (IOException e) {
      throw failure(file, e);
    }
    if (isSameFile(file, fit)
        || names.stream().anyMatch(name -> isSameFile(file, folder.resolve(name)))) {
      throw new InputException(
          "Cannot write to " + file + ": it is one of the fit's files. Give --out another file.");
    }
  }

  /** A terminal or a pipe loses nothing by being both read and written, so it does not count. */
  private static boolean isSameFile(Path file, Path other) {
    try {
      return Files.isRegularFile(file) && Files.exists(other) && Files.isSameFile(file, other);
    } catch (IOException e) {
      throw failure(file, e);
    }
  }

  /** Replaces the folder's result. Files that no result wrote, as a checkpoint, stay. */
  public static void write(Path folder, List<OutputFile> files) {
    synchronized (THREADS) {
      try {
        Files.createDirectories(folder);
        try (FileChannel list = lock(folder)) {
          install(folder, list);
          stage(folder, files);
          install(folder, list);
        }
        removeTemporaries(folder);
      } catch (IOException e) {
        throw failure(folder, e);
      }
    }
  }

  /** Completes a replacement that was cut short after its commit, if there is one. */
  public static void recover(Path folder) {
    if (Files.isDirectory(folder.resolve(COMMITTED))) {
      synchronized (THREADS) {
        try (FileChannel list = lock(folder)) {
          install(folder, list);
        } catch (IOException e) {
          throw failure(folder, e);
        }
      }
    }
  }

  /** Replaces one file, or leaves it as it was. A pipe or a device is written to directly. */
  public static void writeFile(Path file, OutputFile.Content content) {
    try {
      if (isDevice(file)) {
        try (OutputStream out = new BufferedOutputStream(Files.newOutputStream(file, APPEND))) {
          content.writeTo(out);
        }
        return;
      }
      Path target = Files.exists(file) ? file.toRealPath() : file;
      Files.createDirectories(folderOf(target));
      removeTemporaries(folderOf(target));
      Path temporary = temporary(target);
      try {
        writeSynced(temporary, content);
        Files.move(temporary, target, ATOMIC_MOVE);
      } finally {
        Files.deleteIfExists(temporary);
      }
    } catch (IOException e) {
      throw failure(file, e);
    }
  }

  static boolean isPlainName(String name) {
    return !name.isEmpty()
        && !name.startsWith(".")
        && name.chars().noneMatch(c -> c < ' ' || c > '~' || "/\\:".indexOf(c) >= 0);
  }

  static void stage(Path folder, List<OutputFile> files) throws IOException {
    Path staging = folder.resolve(STAGING);
    removeFolder(staging);
    Files.createDirectory(staging);
    try {
      StringBuilder names = new StringBuilder();
      for (OutputFile file : files) {
        if (!isPlainName(file.name())) {
          throw new IllegalArgumentException("Not a plain file name: " + file.name());
        } else if (Files.isDirectory(folder.resolve(file.name()))) {
          throw new IOException(file.name() + " is a folder");
        }
        writeSynced(staging.resolve(file.name()), file.content());
        names.append(file.name()).append('\n');
      }
      writeSynced(staging.resolve(LIST), out -> out.write(names.toString().getBytes(UTF_8)));
      syncFolder(staging);
      Files.move(staging, folder.resolve(COMMITTED), ATOMIC_MOVE);
    } finally {
      removeFolder(staging);
    }
  }

  /** Moves a committed result into place. Safe to repeat from any point. */
  private static void install(Path folder, FileChannel list) throws IOException {
    Path committed = folder.resolve(COMMITTED);
    if (Files.exists(committed.resolve(LIST))) {
      byte[] listed = Files.readAllBytes(committed.resolve(LIST));
      List<String> fresh = names(listed);
      List<String> stale = names(Channels.newInputStream(list.position(0)).readAllBytes());
      stale.removeAll(fresh);
      for (String seal : SEALS) {
        if (stale.contains(seal) || Files.exists(committed.resolve(seal))) {
          Files.deleteIfExists(folder.resolve(seal));
        }
      }
      for (String name : stale) {
        Files.deleteIfExists(folder.resolve(name));
      }
      fresh.removeAll(SEALS);
      fresh.addAll(SEALS);
      for (String name : fresh) {
        if (Files.exists(committed.resolve(name))) {
          Files.move(committed.resolve(name), folder.resolve(name), ATOMIC_MOVE);
        }
      }
      list.write(ByteBuffer.wrap(listed), 0);
      list.truncate(listed.length);
      syncFolder(folder);
    }
    removeFolder(committed);
  }

  private static List<String> names(byte[] list) {
    List<String> names = new ArrayList<>();
    for (String name : new String(list, UTF_8).split("\n", -1)) {
      if (isPlainName(name)) {
        names.add(name);
      }
    }
    return names;
  }

  private static FileChannel lock(Path folder) throws IOException {
    FileChannel list =
        FileChannel.open(folder.resolve(LIST), CREATE, READ, WRITE, LinkOption.NOFOLLOW_LINKS);
    try {
      list.lock();
    } catch (IOException unsupported) {
      // Some network file systems have no locks; a lone writer needs none.
    }
    return list;
  }

  private static void writeSynced(Path file, OutputFile.Content content) throws IOException {
    try (FileChannel channel = FileChannel.open(file, CREATE_NEW, WRITE)) {
      OutputStream out = new BufferedOutputStream(Channels.newOutputStream(channel), 1 << 16);
      content.writeTo(out);
      out.flush();
      channel.force(true);
    } catch (UncheckedIOException e) {
      throw Objects.requireNonNull(e.getCause());
    }
  }

  private static void syncFolder(Path folder) {
    try (FileChannel channel = FileChannel.open(folder, READ)) {
      channel.force(true);
    } catch (IOException unsupported) {
      // Windows cannot open a folder, and journals its renames anyway.
    }
  }

  private static void removeFolder(Path folder) throws IOException {
    if (Files.isDirectory(folder, LinkOption.NOFOLLOW_LINKS)) {
      try (DirectoryStream<Path> entries = Files.newDirectoryStream(folder)) {
        for (Path entry : entries) {
          Files.delete(entry);
        }
      }
      Files.delete(folder);
    }
  }

  /** Named for its process, so that a later one can tell whether it is still wanted. */
  private static Path temporary(Path file) {
    return file.resolveSibling(
        TEMPORARY
            + "-"
            + ProcessHandle.current().pid()
            + "-"
            + Long.toHexString(System.nanoTime()));
  }

  private static void removeTemporaries(Path folder) throws IOException {
    try (DirectoryStream<Path> entries = Files.newDirectoryStream(folder)) {
      for (Path entry : entries) {
        String name = String.valueOf(entry.getFileName());
        if (name.startsWith(TEMPORARY) && name.matches(".*tmp-\\d{1,18}-\\w+")) {
          long owner = Long.parseLong(name.split("-", -1)[2]);
          if (ProcessHandle.of(owner).isEmpty() && Files.isWritable(entry)) {
            Files.deleteIfExists(entry);
          }
        }
      }
    }
  }

  /**
   * Standard output counts even when the shell has sent it to a file, which must not be replaced.
   */
  private static boolean isDevice(Path file) {
    return file.startsWith("/dev/stdout")
        || file.startsWith("/dev/fd")
        || (Files.exists(file) && !Files.isRegularFile(file) && !Files.isDirectory(file));
  }

  private static Path folderOf(Path file) {
    return Objects.requireNonNullElse(file.toAbsolutePath().getParent(), file);
  }

  private static InputException failure(Path path, IOException e) {
    return new InputException("Cannot write to " + path + ": " + Messages.reason(e) + ".", e);
  }
}
