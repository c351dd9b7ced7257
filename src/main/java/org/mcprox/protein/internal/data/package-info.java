/** What a fit takes from an alignment: the sequences' weights and the frequencies. */
@NullMarked
package org.mcprox.protein.internal.data;

import org.jspecify.annotations.NullMarked;
