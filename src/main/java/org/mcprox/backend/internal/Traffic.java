package org.mcprox.backend.internal;

/**
 * What the host has asked of a GPU.
 *
 * @param launches of kernels; a call of cuBLAS or cuRAND counts as one
 * @param bytesCopied between the host and the device, in either direction
 */
public record Traffic(long launches, long bytesCopied) {}
