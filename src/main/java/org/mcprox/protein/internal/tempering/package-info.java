/** Sampling across far-apart modes, and the partition function. */
@NullMarked
package org.mcprox.protein.internal.tempering;

import org.jspecify.annotations.NullMarked;
