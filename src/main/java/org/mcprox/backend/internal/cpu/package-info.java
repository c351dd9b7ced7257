/** The CPU backend: vector kernels and their scalar twins. Not for users. */
@NullMarked
package org.mcprox.backend.internal.cpu;

import org.jspecify.annotations.NullMarked;
