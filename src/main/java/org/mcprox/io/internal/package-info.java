/** Readers and writers behind the public tables and result files; not for users. */
@NullMarked
package org.mcprox.io.internal;

import org.jspecify.annotations.NullMarked;
