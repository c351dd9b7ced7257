/** One fit, from the frequencies to the result and its check against the data. */
@NullMarked
package org.mcprox.protein.internal.fitting;

import org.jspecify.annotations.NullMarked;
