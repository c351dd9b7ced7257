package org.mcprox.cli;

/**
 * Loads the Vector API's module into a JVM that was started without it.
 *
 * <p>{@code --add-modules} does the same, but prints a warning on every run and cannot go in a
 * jar's manifest. The manifest exports the JDK's own loader instead, which is what agents use.
 */
final class VectorModule extends Thread {
  private static final String NAME = "jdk.incubator.vector";

  VectorModule() {
    super("mcprox-vector-module");
    setDaemon(true);
  }

  @Override
  public void run() {
    if (ModuleLayer.boot().findModule(NAME).isEmpty()) {
      load();
    }
  }

  private static void load() {
    try {
      Class.forName("jdk.internal.module.Modules")
          .getMethod("loadModule", String.class)
          .invoke(null, NAME);
    } catch (ReflectiveOperationException | RuntimeException e) {
      // The CPU backend finds the module missing, and tells the user which option adds it.
      return;
    }
  }
}
