import { Duration } from 'aws-cdk-lib';
import { StartingPosition, type IEventSourceDlq } from 'aws-cdk-lib/aws-lambda';
import { Construct } from 'constructs';
import { INDEX_KINDS, ownFields } from '../../services/search/indexes.ts';
import { accept } from '../checks.ts';
import type { Foundation } from './foundation.ts';
import { Handler } from './handler.ts';
import { allowEmbedding } from './model-access.ts';
import type { SearchAccess } from './search-access.ts';

interface IndexingProps {
  foundation: Foundation;
  searchAccess: SearchAccess;
  version: string;
}

const READ_ALIASES = ['DescribeCollectionItems', 'DescribeIndex'] as const;
const CHANGE_ALIASES = ['CreateCollectionItems', 'UpdateCollectionItems', 'DeleteCollectionItems'] as const;

/** Creates the search indexes during the deploy, and keeps them in step with the tables. */
export class Indexing extends Construct {
  readonly reindexFunction: string;
  readonly indexerLogs: string;

  constructor(scope: Construct, id: string, { foundation, searchAccess, version }: IndexingProps) {
    super(scope, id);
    const { data } = foundation;
    const SEARCH_URL = data.search.url;

    const creator = new Handler(this, 'create-indexes', {
      foundation,
      variables: { SEARCH_URL },
      seconds: 840,
      inVpc: true,
    });
    searchAccess.allow(creator, 'CreateIndex', 'UpdateIndex', ...READ_ALIASES, ...CHANGE_ALIASES);
    // A new field changes a property, so that the step runs again and adds it.
    const Fields = INDEX_KINDS.flatMap((kind) => Object.keys(ownFields(kind))).join();
    const indexes = creator.asDeployStep('SearchIndexes', { Version: version, Collection: SEARCH_URL, Fields });
    indexes.node.addDependency(searchAccess);

    const variables = { SEARCH_URL, PRODUCTS_TABLE: data.products.tableName, FAQS_TABLE: data.faqs.tableName };
    const withDictionary = { foundation, variables, seconds: 300, megabytes: 1024, inVpc: true };

    const reindex = new Handler(this, 'reindex', withDictionary);
    searchAccess.allow(
      reindex,
      'CreateIndex',
      'DeleteIndex',
      'ReadDocument',
      'WriteDocument',
      ...READ_ALIASES,
      ...CHANGE_ALIASES,
    );
    allowEmbedding(reindex);
    for (const table of [data.products, data.faqs]) reindex.access.table(table, 'Scan', 'BatchGetItem');
    this.reindexFunction = reindex.function.functionName;

    const indexer = new Handler(this, 'indexer', withDictionary);
    this.indexerLogs = indexer.logs.logGroupName;
    // Or it would write to an index that does not exist yet, and OpenSearch would guess a mapping.
    indexer.function.node.addDependency(indexes);
    searchAccess.allow(indexer, 'ReadDocument', 'WriteDocument', ...READ_ALIASES);
    allowEmbedding(indexer);
    indexer.access.queue(data.unindexedChanges, 'SendMessage').allow(['dynamodb:ListStreams'], ['*']);
    accept(indexer.role, { 'IAM5[Resource::*]': 'ListStreams takes no resource.' });

    const onFailure: IEventSourceDlq = { bind: () => ({ destination: data.unindexedChanges.queueArn }) };
    for (const table of [data.products, data.faqs]) {
      const stream = table.tableStreamArn ?? '';
      indexer.access
        .table(table, 'BatchGetItem')
        .allow(['dynamodb:DescribeStream', 'dynamodb:GetRecords', 'dynamodb:GetShardIterator'], [stream]);
      indexer.function.addEventSourceMapping(table.node.id, {
        eventSourceArn: stream,
        startingPosition: StartingPosition.TRIM_HORIZON,
        batchSize: 100,
        reportBatchItemFailures: true,
        bisectBatchOnError: true,
        retryAttempts: 8,
        maxRecordAge: Duration.hours(23),
        onFailure,
      });
    }
  }
}
