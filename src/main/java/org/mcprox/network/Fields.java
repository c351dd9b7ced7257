package org.mcprox.network;

/** The terms of a network that involve one node alone. */
public enum Fields {
  /** One field for each node and state. */
  FREE,
  /** One parameter for each node, times its state counted from 1: the paper's B0(x) = x. */
  LINEAR,
  /** No fields: the paper's B0 = 0. */
  NONE
}
