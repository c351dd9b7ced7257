/** The interface that the models sample through. Not for users. */
@NullMarked
package org.mcprox.backend.internal;

import org.jspecify.annotations.NullMarked;
