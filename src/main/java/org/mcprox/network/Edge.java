package org.mcprox.network;

/** A non-zero interaction between two nodes, which are named as the data's columns. */
public record Edge(String from, String to, double weight) {}
