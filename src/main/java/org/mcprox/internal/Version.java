package org.mcprox.internal;

/** The program's version, as pom.xml has it. */
public final class Version {
  public static final String NUMBER = "0.2.0";

  private Version() {}
}
