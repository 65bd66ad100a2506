import { type Changes, code, lazy, Workspace } from './workspace.js';

const handler = (kind: string, message: string, result: string) => `
@${kind}Handler(${message})
export class ${message}Handler { async execute() { return ${result}; } }`;

const ORDER = `Object.assign(new Order(), {
  id: 1, title: 'Chairs', note: html\`<b>Soon</b>\`, customer: { name: 'Acme', city: 'Bern' },
  lines: [{ item: 'Chair', parts: [{ item: 'Leg', parts: [] }] }],
  tags: new Set(['new']), totals: new Map([['net', { sum: 5 }]]), codes: { a: { text: 'A' } },
  payment: { kind: 'card', digits: '1234' },
})`;

const FEATURES: Record<string, string> = {
  'shared/extensions.ts': `
import type { ViewHelperOptions } from 'nestjs-feature-folders';
export class Helpers {
  @ViewHelper() shout(text: string) { return text.toUpperCase(); }
  @ViewHelper('strong') bold(text: string) { return html\`<strong>\${text}</strong>\`; }
  @ViewHelper() year() { return 2030; }
  @ViewHelper() async later() { return 'later'; }
  @ViewHelper() eq(a: unknown, b: unknown) { return a === b; }
  @ViewHelper() boxed({ block }: ViewHelperOptions) { return html\`<div>\${block?.()}</div>\`; }
  @ViewHelper() asGuest({ block }: ViewHelperOptions) { return block!({ nickname: 'Guest' }); }
}
@LayoutData()
export class Viewer { async load() { return { user: { name: 'Ada' } }; } }`,
  'shared/layout.hbs': `<html lang="{{@lang}}"><title>{{@title}}</title>
{{@user.name}} {{@variant.theme}} {{year}} {{link "Orders" to="orders/index"}}
{{#if crumbs}}{{#each crumbs}}{{text}}{{/each}}{{/if}}
{{{@flash}}} {{{@body}}}</html>`,
  'shared/narrow.hbs': '{{layout "layout"}}<div>{{{@body}}}</div>',
  'shared/mail-layout.hbs': '{{{@body}}} {{@sender}}',
  'shared/error.hbs': '{{status}} {{title}} {{detail}} {{#each errors}}{{this}}{{/each}}',
  'shared/button.hbs': '<button class="{{style}}">{{text}}</button>',
  'shared/card.hbs': '<section>{{> heading}} {{> @partial-block}}</section>',
  'shared/heading.hbs': '<h1>{{title}}</h1>{{#if customer}}{{customer.name}}{{/if}}',
  'shared/editors/stars.hbs': '<input type="range" value="{{value}}"{{attributes}}>',
  'shared/logo.svg': '<svg/>',
  'themes/dark/shared/layout.hbs': '<html class="dark">{{@user.name}} {{{@body}}}</html>',

  'shared/badge/badge.ts': `
@ViewComponent() export class BadgeComponent {}`,
  'shared/badge/badge.hbs': '<i class="{{tone}}">{{text}}</i>',
  'shared/cart/cart.ts': `
@ViewComponent('basket')
export class CartComponent {
  async model({ owner }: { owner: string; size?: number }) { return owner ? { count: 2 } : null; }
}`,
  'shared/cart/cart.hbs': '{{count}} {{@user.name}}',

  'home/index/index.ts': `
@Feature() export class HomeController {}`,
  'home/index/view.hbs': `{{component "badge" text="New" tone="loud"}}
{{component "basket" owner=@user.name}}
<img src="{{asset "logo.svg"}}"> {{link "Blog" to="blog/posts/index"}}`,

  'orders/index/index.ts': `
export type Status = 'open' | 'paid';
export interface Row { id: number; title: string }
export class ListOrders extends Query<{ items: Row[]; page: number; pageCount: number; crumbs: { text: string }[] }> {
  @IsOptional() @IsString() search?: string;
  @IsOptional() @IsIn(['open', 'paid']) status?: Status;
  @IsString() sort: 'title' | '-title' = 'title';
  @IsInt() page: number = 1;
}
export const PAGE_SIZE = 20;
${handler('Query', 'ListOrders', "{ items: [{ id: 1, title: 'Chairs' }], page: 1, pageCount: 2, crumbs: [] }")}
@Feature({ query: ListOrders }) export class ListOrdersController extends MediatedController {}`,
  'orders/index/index.hbs': `{{#form method="get"}}{{field "search"}}{{/form}}
{{sortLink "title"}} {{link "Paid" to="orders" status="paid" hx-boost="true"}}
{{#each items as |order place|}}
  {{place}} {{@index}} {{../page}} {{@root.pageCount}} {{> heading}}
  {{link order.title to="orders/details" id=order.id class="row"}}
  {{#form to="orders/cancel" id=id}}{{field "reason"}}{{/form}}
{{else}}{{page}}{{/each}}
{{pager this}}`,
  'orders/index/index.mobile.hbs': '{{#each items}}{{title}}{{/each}} {{> swipe}}',
  'orders/index/swipe.mobile.hbs': '{{pageCount}}',

  'orders/details/details.ts': `
import type { Html } from 'nestjs-feature-folders';
export interface Line { item: string; parts: Line[] }
export class Order {
  id: number;
  title: string;
  note: Html;
  customer: { name: string; city: string } | null;
  lines: Line[];
  tags: Set<string>;
  totals: Map<string, { sum: number }>;
  codes: Record<string, { text: string }>;
  payment: { kind: 'card'; digits: string } | { kind: 'bill'; dueOn: string };
  get isLarge() { return this.lines.length > 9; }
  describe() { return this.title; }
}
export class OrderDetails extends Query<Order | null> { @IsInt() id: number; @IsOptional() @IsBoolean() print?: boolean; }
${handler('Query', 'OrderDetails', ORDER)}
@Feature({ query: OrderDetails })
export class OrderDetailsController {
  constructor(private readonly mediator: Mediator) {}
  async action(query: OrderDetails) {
    const order = await this.mediator.send(query);
    return query.print && order ? view('print', { order, copies: 2 }) : order;
  }
}`,
  'orders/details/details.hbs': `{{layout "narrow"}}{{title (shout title)}}
{{#> card}}{{isLarge}} {{{note}}} {{{strong title}}} {{{later}}}{{/card}}
{{#with customer as |buyer|}}{{city}} {{buyer.name}} {{../title}}{{/with}}
{{display "customer.city"}} {{lookup customer "name"}} {{lines.length}} {{lines.[0].item}}
{{#each lines}}{{> line}}{{/each}}
{{#each tags}}{{this.length}}{{/each}} {{#each totals}}{{this.[1].sum}}{{/each}}
{{#each codes}}{{@key}} {{text}}{{/each}} {{#lines}}{{item}}{{/lines}}
{{#if (eq payment.kind "card")}}{{payment.digits}}{{else}}{{payment.dueOn}}{{/if}}
{{#*inline "row"}}<li>{{item}} {{mark}}</li>{{/inline}}{{#each lines}}{{> row mark="*"}}{{/each}}
{{#boxed}}{{title}}{{/boxed}} {{#asGuest}}{{nickname}} {{../title}}{{/asGuest}}
{{> button text="Print" style="wide"}} {{> button text=title}}
{{component "badge" text=title}} <a href="{{url "orders/details" id=id print=true}}">{{t "order.print" count=2}}</a>`,
  'orders/details/line.hbs': '{{item}}{{#each parts}}{{> line}}{{/each}}',
  'orders/details/print.hbs': '{{layout false}}{{order.title}} {{copies}}',
  'orders/details/locales/en.json': '{ "order": { "print": "Print {count} copies" } }',

  'orders/shared/fields.ts': `
export class LineFields { @IsOptional() @IsInt() id?: number; @IsString() item: string; @IsInt() count: number; }
export class Address { @IsString() street: string; @IsString() city: string; }
export abstract class OrderFields extends Command<void> {
  @Length(1, 50) title: string;
  @IsInt() rating: number = 3;
  @Type(() => Address) address: Address;
  @Type(() => LineFields) lines: LineFields[] = [];
  @NotBound() userId: number;
}`,
  'orders/shared/order-fields.hbs': `{{field "title"}} {{field "rating" as="stars"}}
{{field "address.street"}} <input name="address[city]">
{{#field "lines"}}{{field "item"}} {{label "count"}} {{input "count"}}{{/field}}
{{#if isNew}}{{field "coupon"}}{{/if}}`,
  'orders/create/create.ts': `
import { ListOrders, type Row, type Status } from '../index/index.js';
import { OrderFields } from '../shared/fields.js';
export type Seen = [Row, Status];
export class CreateOrder extends OrderFields { @IsOptional() @IsString() coupon?: string; }
${handler('Command', 'CreateOrder', 'undefined')}
@Feature({ command: CreateOrder, redirectTo: () => ListOrders })
export class CreateOrderController extends MediatedController {}`,
  'orders/create/create.hbs': '{{#form}}{{> order-fields isNew=true}}{{/form}}',
  'orders/edit/edit.ts': `
import { OrderFields } from '../shared/fields.js';
export class EditOrder extends OrderFields { @IsInt() id: number; @IsString() why: string; @IsOptional() @IsString() back?: string; }
export class EditOrderQuery { @IsInt() id: number; @IsOptional() @IsString() back?: string; }
${handler('Query', 'EditOrderQuery', "{ id: 1, title: 'Chairs' }")}
${handler('Command', 'EditOrder', 'undefined')}
@Feature({ query: EditOrderQuery, command: EditOrder })
export class EditOrderController extends MediatedController {}`,
  'orders/edit/edit.hbs':
    '{{title}} {{#form}}{{> order-fields}} <input name="why" value="{{why}}">{{/form}}',
  'orders/cancel/cancel.ts': `
import { z } from 'zod';
@UseSchema(z.object({ id: z.number(), reason: z.string(), remark: z.string().optional() }))
export class CancelOrder extends Command<void> {}
${handler('Command', 'CancelOrder', 'undefined')}
@Feature({ command: CancelOrder, api: { method: 'DELETE', path: 'open-orders/:id' } })
export class CancelOrderController extends MediatedController {}`,
  'orders/cancel/notices.ts': `
@Injectable()
export class Notices {
  constructor(private readonly mailer: Mailer, private readonly views: ViewRenderer) {}
  mail(reason: string) {
    return this.mailer.send({ view: 'orders/cancel/cancelled', model: { reason }, data: { sender: 'Shop' }, to: 'a@example.com' });
  }
  slip() { return this.views.render('orders/cancel/slip', { number: 7 }, { layout: false }); }
}`,
  'orders/cancel/cancelled.hbs': '{{title "Cancelled"}}<p>{{reason}}</p>',
  'orders/cancel/cancelled.text.hbs': '{{reason}}',
  'orders/cancel/slip.hbs': '{{number}}',

  'reports/sales/sales.ts': `
export class Sales extends Query<{ total: number }> { @IsOptional() @IsInt() id?: number; @IsInt() year: number; }
${handler('Query', 'Sales', '{ total: 9 }')}
const OPTIONS = { query: Sales, api: false };
@Feature({ ...OPTIONS, view: 'summary' })
export class SalesController extends MediatedController {
  override action(query: Sales): unknown { return super.action(query); }
}`,
  'reports/sales/summary.hbs': '{{total}} {{link "Last" to="reports/sales" year=2029}}',
  'legal/legal.controller.ts': `
@Controller('legal')
export class LegalController {
  @Get(['terms', 'conditions']) @Render('terms') terms() { return { version: 3 }; }
  @Get('privacy') @Render('privacy') async privacy() { return { officer: 'Kim' }; }
}`,
  'legal/terms/terms.hbs': '{{version}}',
  '../views/legal/privacy.hbs': '{{officer}}',
  '../views/old.hbs': '{{aHelperOfAnotherEngine 1}}',

  '../blog/posts/index/index.ts': `
export class Posts extends Query<{ headline: string }[]> {}
${handler('Query', 'Posts', "[{ headline: 'Hello' }]")}
@Feature({ query: Posts }) export class PostsController extends MediatedController {}`,
  '../blog/posts/index/index.hbs':
    '{{#each this}}{{headline}}{{/each}} {{link "All" to="posts/index"}} {{link "Shop" to="~/orders/index"}}',
  '../blog/shared/layout.hbs': '{{layout "layout"}}<aside>{{{@body}}}</aside>',

  '../app.module.ts': `
import { fileURLToPath } from 'node:url';
const here = fileURLToPath(new URL('.', import.meta.url));
const load = (url: string) => import(url);
@Module({
  imports: [
    FeatureFoldersModule.forRootAsync({
      root: join(here, 'features'),
      import: load,
      api: { prefix: 'rest' },
      imports: [MailModule.forRoot({ from: 'shop@example.com', directory: join(here, '../mail') })],
      useFactory: () => ({
        views: { reload: false, expanders: [themeExpander({ themes: ['dark'] }), deviceExpander()] },
      }),
    }),
    FeatureFoldersModule.forFeature({ root: \`\${here}blog\`, import: load, prefix: 'blog', defaultPage: 'posts/index', api: {} }),
  ],
})
export class AppModule {}`,
  '../set-up.ts': `
import type { INestApplication } from '@nestjs/common';
export function setUp(app: INestApplication) {
  app.setGlobalPrefix('shop', { exclude: [{ path: 'legal/terms', method: RequestMethod.GET }] });
  app.enableVersioning({ type: VersioningType.URI, defaultVersion: '1' });
}`,
};

/** Changes by their path from the features folder. Code gets its imports. */
export function inFeatures(files: Changes): Changes {
  return Object.fromEntries(
    Object.entries(files).map(([path, content]) => [
      `src/features/${path}`,
      path.endsWith('.ts') && typeof content === 'string' ? code(content) : content,
    ]),
  );
}

/** A valid app that uses all that templates can do. */
export const showcase = lazy(() => new Workspace(inFeatures(FEATURES)));
