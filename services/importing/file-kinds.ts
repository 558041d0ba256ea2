import type * as z from 'zod';
import type { KeySchema } from '../aws-clients/dynamodb.ts';
import { faqSchema, FAQS_KEYS, orderSchema, ORDERS_KEYS, productSchema, PRODUCTS_KEYS } from '../store/records.ts';
import { readAdult, readFormat, readLanguage, readSeriesStatus, readStatus } from './read-choices.ts';
import { readDate } from './read-date.ts';
import { readDecimal, readId, readIsbn, readLink, readList, readStock, readText, readYen } from './read-values.ts';
import type { ReadValue } from './read-values.ts';

/** How a column is read, and what else files call it. Case, width, spaces and punctuation do not count. */
type Column = [read: ReadValue, synonyms: string];

export interface FileKind {
  schema: z.ZodObject;
  keys: KeySchema;
  columns: Record<string, Column>;
}

function kind<Shape extends z.ZodRawShape>(
  schema: z.ZodObject<Shape>,
  keys: KeySchema,
  columns: Record<keyof Shape, Column>,
): FileKind {
  return { schema, keys, columns };
}

export const FILE_KINDS = {
  catalog: kind(productSchema, PRODUCTS_KEYS, {
    id: [
      readId,
      'product_id item_id manga_id sku asin jan code product_code item_code 商品コード 商品ID 商品番号 品番 JANコード',
    ],
    title: [
      readText,
      'name product_name item_name product_title english_title title_en タイトル 商品名 書名 作品名 題名 英題 英語タイトル',
    ],
    price: [
      readYen,
      'price_jpy price_yen unit_price list_price yen 価格 値段 税込価格 販売価格 定価 単価 本体価格 金額',
    ],
    titleJa: [readText, 'japanese_title title_jp title_japanese 日本語タイトル 日本語名 邦題 和名 タイトル日本語'],
    aliases: [readList, 'alias nicknames nickname synonyms alternative_titles 別名 略称 愛称 通称'],
    authors: [readList, 'author writer creator creators mangaka 著者 作者 著者名 作者名 作家'],
    authorsJa: [readList, 'author_ja japanese_authors 著者日本語'],
    genres: [readList, 'genre category categories tags ジャンル カテゴリ カテゴリー タグ'],
    synopsis: [readText, 'description summary plot あらすじ 説明 商品説明 概要 内容 内容紹介'],
    synopsisJa: [readText, 'description_ja japanese_synopsis あらすじ日本語'],
    series: [readText, 'series_name series_title シリーズ シリーズ名'],
    volume: [readDecimal, 'vol volume_number volume_no 巻 巻数 巻号 巻番号'],
    stock: [readStock, 'quantity qty inventory in_stock stock_count stock_quantity 在庫 在庫数 在庫数量 数量'],
    score: [readDecimal, 'rating review_score 評価 評点 スコア'],
    ageRating: [readText, 'age age_limit 対象年齢 年齢制限 年齢区分 レーティング'],
    releaseDate: [
      readDate,
      'released release published_at publication_date publish_date 発売日 発行日 刊行日 発売年月日',
    ],
    // These have few synonyms: a file that has two of them, or means something else by one, would stop importing.
    format: [readFormat, 'binding 形式 フォーマット'],
    lastVolume: [readDecimal, 'volume_to 最終巻'],
    seriesStatus: [readSeriesStatus, 'publication_status 連載状況 刊行状況'],
    language: [readLanguage, 'lang 言語'],
    isbn: [readIsbn, 'isbn13 ISBNコード'],
    url: [readLink, 'product_url 商品URL 商品ページURL'],
    imageUrl: [readLink, 'cover_url 画像URL 商品画像URL'],
    adult: [readAdult, 'is_adult 成人向け アダルト'],
  }),
  faq: kind(faqSchema, FAQS_KEYS, {
    id: [readId, 'faq_id no number 番号 質問ID 質問番号 管理番号'],
    question: [readText, 'q title 質問 質問内容 問い タイトル'],
    answer: [readText, 'a body response 回答 回答内容 答え 本文'],
    updatedAt: [readDate, 'updated last_updated modified date 更新日 更新日時 最終更新日'],
  }),
  orders: kind(orderSchema, ORDERS_KEYS, {
    id: [readId, 'order_id order_number order_no order 注文番号 注文ID 受注番号'],
    customerId: [readId, 'customer user_id member_id 顧客ID 顧客番号 顧客コード 会員ID 会員番号 お客様番号'],
    status: [readStatus, 'state order_status ステータス 状態 状況 注文状況 配送状況'],
    items: [readList, 'item products product_ids item_ids skus 商品 商品コード 商品ID 注文商品'],
    orderedAt: [readDate, 'order_date ordered created_at date 注文日 注文日時 受注日'],
    deliveredAt: [readDate, 'delivered delivered_date delivery_date 配達日 配達完了日 お届け日'],
    eta: [readDate, 'estimated_delivery expected_delivery お届け予定日 配達予定日 到着予定日'],
    carrier: [readText, 'shipping_carrier courier 配送業者 配送会社 運送会社'],
    trackingNumber: [readId, 'tracking tracking_no tracking_id 追跡番号 伝票番号 送り状番号 お問い合わせ番号'],
  }),
};

export type KindName = keyof typeof FILE_KINDS;
export const KIND_NAMES = Object.keys(FILE_KINDS) as KindName[];
