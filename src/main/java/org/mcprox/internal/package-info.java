/** Threads, random streams and other plumbing. Not for users. */
@NullMarked
package org.mcprox.internal;

import org.jspecify.annotations.NullMarked;
