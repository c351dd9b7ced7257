/** Data drawn from known sparse models, to try the estimators on. */
@NullMarked
package org.mcprox.simulate;

import org.jspecify.annotations.NullMarked;
