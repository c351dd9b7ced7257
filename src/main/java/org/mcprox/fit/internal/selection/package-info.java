/** Chooses a model of any kind: a path of lambdas, a search on the criterion, and the refit. */
@NullMarked
package org.mcprox.fit.internal.selection;

import org.jspecify.annotations.NullMarked;
