/** What the models share while they fit. Not for users. */
@NullMarked
package org.mcprox.fit.internal;

import org.jspecify.annotations.NullMarked;
