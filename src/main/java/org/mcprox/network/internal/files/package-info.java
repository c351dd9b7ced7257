/** A network as text, tables and model.json. */
@NullMarked
package org.mcprox.network.internal.files;

import org.jspecify.annotations.NullMarked;
