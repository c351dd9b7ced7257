/** Holds one backend against another, and gives both the same work to time. */
@NullMarked
package org.mcprox.backend.internal.check;

import org.jspecify.annotations.NullMarked;
