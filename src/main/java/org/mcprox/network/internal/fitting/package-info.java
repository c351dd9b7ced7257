/** A network as the fitting pipeline sees it. */
@NullMarked
package org.mcprox.network.internal.fitting;

import org.jspecify.annotations.NullMarked;
