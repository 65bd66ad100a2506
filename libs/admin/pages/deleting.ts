import { redirect } from '../../features/index.js';
import { DeleteRow, DeleteRows } from '../messages.js';
import type { Call } from '../slices/slice-spec.js';
import type { AdminDeletePreview } from '../writing/delete-preview.js';
import { listAnchor, page } from './page.js';

/** Shows what deleting one row or several would do, and then does it. */
export async function confirmDelete(message: object, call: Call): Promise<object> {
  const { errand, urls, params } = call;
  const { resource } = errand;
  const list = await listAnchor(call, resource);
  if (message instanceof DeleteRows) {
    message.rows = params.ids.split(',').map((id) => resource.idAt(id));
  }
  const result = await errand.send(message);
  if (message instanceof DeleteRow || message instanceof DeleteRows) {
    return redirect(list.href ?? urls.to('home/index')).flash('Deleted.');
  }
  const preview = result as AdminDeletePreview;
  const version = 'id' in params ? resource.version?.name : undefined;
  const model = { ...preview, ...(version && { [version]: preview.rows[0].version }) };
  return page(call, model, [list], { version, cancel: list.href });
}
