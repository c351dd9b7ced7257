/** The distributions of a response, one to a file. */
@NullMarked
package org.mcprox.mixed.internal.family;

import org.jspecify.annotations.NullMarked;
